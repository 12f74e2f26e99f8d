using Cnm.Geometry;

namespace Cnm.Training.Calibration;

/// <summary>
/// How wrong a spline on the sphere may be away from its labels. Placements that are held out from a ring have close
/// neighbours on it, so they cannot show the error between the rings or beyond them. The spline's own posterior can.
/// </summary>
internal static class InterpolationErrors
{
    // Finer than the rings of any sweep that leaves an error worth telling.
    private const int Elevations = 61;
    private const int BearingsPerRing = 7;

    /// <summary>
    /// The RMS relative error of the response at elevations evenly spaced from −90° to 90°. It is null for a correction
    /// that is no such spline, and so holds everywhere alike.
    /// </summary>
    public static double[]? Of(Candidate response, IEnumerable<Placement> placements, AngleRange field)
    {
        if (response.Smoothing is not { } smoothing)
            return null;

        Sighting[] sightings = [.. placements.SelectMany(placement => placement.Sightings)];
        var smoother = new HarmonicSmoother(response.Manifold.Array, sightings.Select(sighting => sighting.Label));
        smoother.Weigh(Array.ConvertAll(sightings, sighting => sighting.Weight), smoothing.Stiffness);
        return [.. Enumerable.Range(0, Elevations).Select(ring => ErrorAt((180.0 * ring / (Elevations - 1)) - 90))];

        double ErrorAt(double elevationDeg)
        {
            double unknownShare = Enumerable
                .Range(0, BearingsPerRing)
                .Select(i => new Direction(field.MinDeg + (field.WidthDeg * (i + 0.5) / BearingsPerRing), elevationDeg))
                .Average(smoother.UnknownShareAt);
            return Math.Round(Math.Sqrt(smoothing.PriorPower * unknownShare), 5);
        }
    }
}

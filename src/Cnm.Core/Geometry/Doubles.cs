using Cnm.Kernels;

namespace Cnm.Geometry;

/// <summary>Finds the direction outside a source's own beam whose response is most like the source's.</summary>
internal sealed class Doubles(IManifold manifold, DirectionGrid grid)
{
    // A peak that is lower than this on a coarse grid is no double, however high it is between the points.
    private const double LeastOverlapToRefine = 0.5;

    private readonly IScan scan = IScan.Of(manifold, grid);
    private readonly QuadraticForm form = new(manifold.Array.Sensors);
    private readonly ComplexMatrix response = new(manifold.Array.Sensors, 1);
    private readonly double[] values = new double[grid.PaddedCount];

    private FormOnSphere Overlaps => field ??= new FormOnSphere(manifold) { Form = form };

    /// <summary>
    /// That direction, and the two responses' overlap from zero to one. It is zero if there is no other peak.
    /// </summary>
    public (Direction Direction, double Overlap) Of(Direction source)
    {
        manifold.Steer(SourcePoint.At(source), response[0]);
        form.Reset(0);
        form.Add(-1 / response[0].NormSquared(), response[0]);
        scan.Evaluate(form, values);
        Span<int> peaks = stackalloc int[2];
        if (grid.DeepestMinima(values, peaks) < 2)
            return (source, 0);

        // Between near-perfect doubles, the grid's step decides which peak is higher.
        Direction first = grid.DirectionAt(peaks[0]);
        Direction second = grid.DirectionAt(peaks[1]);
        Direction farther = first.AngleToDeg(source) > second.AngleToDeg(source) ? first : second;
        double overlap = -values[peaks[1]];
        if (grid is not SphereGrid sphere || overlap < LeastOverlapToRefine)
            return (farther, overlap);

        // The grid can show two peaks on one long ridge, and the descent from the second then ends at the source.
        (Direction peak, double value) = SphereDescent.Run(Overlaps, sphere.Sky, farther, sphere.StepDeg / 2);
        return peak.AngleToDeg(source) > sphere.StepDeg ? (peak, -value) : (source, 0);
    }
}

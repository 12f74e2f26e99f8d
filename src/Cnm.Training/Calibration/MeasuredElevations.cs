namespace Cnm.Training.Calibration;

/// <summary>The elevations at which some labels lead one to expect sources.</summary>
internal static class MeasuredElevations
{
    // Labels that span less than this say nothing of how the response changes with the elevation.
    private const double RingWidthDeg = 10;

    // The cap round a pole is so small that labels seldom fall in it, even where sources do.
    private const double PolarCapDeg = 15;

    public static bool AreOneRing(IEnumerable<Sighting> sightings)
    {
        double[] elevationsDeg = Sorted(sightings);
        return elevationsDeg[^1] - elevationsDeg[0] < RingWidthDeg;
    }

    /// <summary>
    /// The span of the labels, and the widest step between them beyond each end. One ring sets no limit.
    /// </summary>
    public static Interval Of(SensorArray array, IReadOnlyList<Sighting> sightings)
    {
        double lowestDeg = array.IsFlat ? 0 : -90;
        if (AreOneRing(sightings))
            return new Interval(lowestDeg, 90);

        double[] elevationsDeg = Sorted(sightings);
        double widestStepDeg = elevationsDeg.Zip(elevationsDeg[1..], (below, above) => above - below).Max();
        double marginDeg = Math.Max(widestStepDeg, MeasuredField.MarginDeg);
        double minDeg = Math.Floor(elevationsDeg[0] - marginDeg);
        double maxDeg = Math.Ceiling(elevationsDeg[^1] + marginDeg);
        return new Interval(
            minDeg < -90 + PolarCapDeg ? lowestDeg : Math.Max(minDeg, lowestDeg),
            maxDeg > 90 - PolarCapDeg ? 90 : maxDeg
        );
    }

    private static double[] Sorted(IEnumerable<Sighting> sightings) =>
        [.. sightings.Select(sighting => sighting.Label.ElevationDeg).Order()];
}

namespace Cnm.Training.Calibration;

/// <summary>
/// The captures that have the same labels. They share their echoes, so they count as one measurement and are held out
/// together, or each would vouch for the others.
/// </summary>
/// <param name="Captures">At least one.</param>
/// <param name="Fold">The part of the placements with which it is held out.</param>
internal sealed record Placement(IReadOnlyList<CalibrationCapture> Captures, int Fold)
{
    // A surveyed or tracked label wanders this much while the source stands still.
    private const double SameLabelDeg = 0.5;

    // A few placements are held out one at a time, since a fit can spare no more. Many share a few folds, for speed.
    private const int MostHeldOutSingly = 12;
    private const int SharedFolds = 5;

    /// <summary>One for each source.</summary>
    public Sighting[] Sightings { get; } =
    [
        .. Captures[0]
            .Sightings.Select((_, d) => Sighting.Average([.. Captures.Select(capture => capture.Sightings[d])])),
    ];

    public double Weight => Sightings[0].Weight;

    /// <summary>
    /// Groups captures, and deals the groups out to the folds ring by ring, in the order of their bearings.
    /// </summary>
    public static Placement[] Group(IEnumerable<CalibrationCapture> captures)
    {
        List<List<CalibrationCapture>> groups = [];
        foreach (CalibrationCapture capture in captures.OrderBy(capture => capture.Labels[0].BearingDeg))
        {
            List<CalibrationCapture>? group = groups.FindLast(other => HaveSameLabels(other[0], capture));
            if (group is null)
                groups.Add([capture]);
            else
                group.Add(capture);
        }

        int folds = groups.Count <= MostHeldOutSingly ? groups.Count : SharedFolds;
        IEnumerable<List<CalibrationCapture>> byRing = groups.OrderBy(group =>
            Math.Round(group[0].Labels[0].ElevationDeg)
        );
        return [.. byRing.Select((group, index) => new Placement(group, index % folds))];
    }

    /// <summary>What remains of some placements without some of their captures.</summary>
    public static Placement[] Without(IEnumerable<Placement> placements, IReadOnlySet<int> leftOut)
    {
        List<Placement> remaining = [];
        foreach (Placement placement in placements)
        {
            CalibrationCapture[] kept = [.. placement.Captures.Where(capture => !leftOut.Contains(capture.Index))];
            if (kept.Length > 0)
                remaining.Add(new Placement(kept, placement.Fold));
        }

        return [.. remaining];
    }

    private static bool HaveSameLabels(CalibrationCapture first, CalibrationCapture second)
    {
        if (first.Labels.Length != second.Labels.Length)
            return false;
        for (int d = 0; d < first.Labels.Length; d++)
        {
            if (first.Labels[d].AngleToDeg(second.Labels[d]) >= SameLabelDeg)
                return false;
        }

        return true;
    }
}

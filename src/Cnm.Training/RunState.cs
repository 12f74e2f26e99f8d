namespace Cnm.Training;

/// <summary>What a run has done so far.</summary>
/// <param name="Settings">All that the result depends on. A checkpoint of other settings is never resumed.</param>
/// <param name="Step">The steps taken.</param>
/// <param name="Seconds">The time taken.</param>
/// <param name="LatestDeg">The last validation error.</param>
/// <param name="BestDeg">That of the best weights.</param>
/// <param name="BestStep">When they were found.</param>
internal sealed record RunState(
    string Settings,
    int Step = 0,
    double Seconds = 0,
    double LatestDeg = double.NaN,
    double BestDeg = double.PositiveInfinity,
    int BestStep = 0
)
{
    /// <summary>Every validation so far. A checkpoint of the first release has none.</summary>
    public IReadOnlyList<ValidationPoint> Validations { get; init; } = [];
}

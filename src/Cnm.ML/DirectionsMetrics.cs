namespace Cnm.ML;

/// <summary>How well estimated angles match their labels. No row is dropped.</summary>
/// <param name="Errors">The RMSPE of all rows.</param>
/// <param name="MiscountedRows">
/// Rows with more or fewer angles than labels. Each label is scored against the nearest angle.
/// </param>
/// <param name="FailedRows">Rows with no angles at all, which are scored as 90° off.</param>
public sealed record DirectionsMetrics(ErrorSummary Errors, long MiscountedRows, long FailedRows)
{
    /// <summary>The mean RMSPE in degrees.</summary>
    public double RmspeDeg => Errors.RmspeDeg;

    /// <summary>Where errors are angles on the sphere, those of the bearings alone under the same pairing.</summary>
    public ErrorSummary? BearingErrors { get; init; }

    /// <summary>The same for the elevations.</summary>
    public ErrorSummary? ElevationErrors { get; init; }
}

namespace Cnm;

/// <summary>
/// How a fit to captures did on those that were held out from it. Captures with the same labels are one placement,
/// since they share their echoes, and are held out together.
/// </summary>
/// <param name="Correction">
/// What was fitted: <c>none</c>, <c>geometry</c>, <c>gains</c>, <c>gains-and-geometry</c> or <c>spline</c>.
/// </param>
/// <param name="Placements">How many placements the errors are averaged over.</param>
/// <param name="HeldOutErrorDeg">The mean RMSPE of the bearings with the fit.</param>
/// <param name="NominalErrorDeg">That of maximum likelihood on the nominal array: for one source, a beamformer.</param>
/// <param name="LeftOut">The captures that contradicted the rest, counted from 0. Neither error includes them.</param>
public sealed record CalibrationSummary(
    string Correction,
    int Placements,
    double HeldOutErrorDeg,
    double NominalErrorDeg,
    IReadOnlyList<int> LeftOut
)
{
    /// <summary>The mean RMSPE as angles on the sphere. It is null unless the labels had elevations.</summary>
    public double? HeldOutErrorOnSphereDeg { get; init; }

    /// <summary>That of maximum likelihood on the nominal array.</summary>
    public double? NominalErrorOnSphereDeg { get; init; }
}

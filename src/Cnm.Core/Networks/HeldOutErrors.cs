namespace Cnm.Networks;

/// <summary>
/// What a fitted model's held-out captures say about its answers. A misfit is the share of the sources' power that
/// plane waves from the answer leave unexplained.
/// </summary>
/// <param name="TypicalMisfit">The median misfit.</param>
/// <param name="SceneShare">How far a scene's own misfit counts in its error bars, beside the typical one.</param>
/// <param name="MaxMisfit">A scene with a larger one is unlike the captures, and gets a warning.</param>
/// <param name="StdScale">The factor that makes the error bars as wide as the held-out errors.</param>
/// <param name="LikelihoodHolds">Whether the captures were clean enough for the likelihood's own warnings.</param>
/// <param name="UsesBeamformer">
/// Whether a lone source gets the beamformer's answer in place of the likelihood's.
/// </param>
internal sealed record HeldOutErrors(
    double TypicalMisfit,
    double SceneShare,
    double MaxMisfit,
    double StdScale,
    bool LikelihoodHolds,
    bool UsesBeamformer
)
{
    // A smooth error looks much like a move of the source, so less of it shows as misfit than of a random one.
    private const double MaxErrorOverShown = 1.5;

    /// <summary>What <see cref="StdScale"/> is to the bearings, for the elevations of a fit over the sphere.</summary>
    public double? ElevationStdScale { get; init; }

    /// <summary>
    /// The RMS relative error of a spline on the sphere, at elevations evenly spaced from −90° to 90°. It is small on
    /// the labels' rings, and grows between and beyond them, where no held-out capture could show it.
    /// </summary>
    public IReadOnlyList<double>? ErrorsByElevation { get; init; }

    /// <summary>
    /// That error for a source, in any one of the real dimensions of a response. An array may be smoother than the
    /// spline's prior, and a scene that fits well shows that it was.
    /// </summary>
    public double InterpolationError(double elevationDeg, double misfit, int sensors)
    {
        if (ErrorsByElevation is not { Count: > 0 } errors)
            return 0;

        int nearest = (int)Math.Round((elevationDeg + 90) / 180 * (errors.Count - 1));
        double expected = errors[Math.Clamp(nearest, 0, errors.Count - 1)];
        return Math.Min(expected, MaxErrorOverShown * Math.Sqrt(misfit)) / Math.Sqrt(2 * (sensors - 1));
    }

    /// <summary>
    /// The relative error that a scene's placement adds to a response, as far as it moves the bearing. No length of
    /// record averages it out. Only part of an echo shows as misfit, so even a scene with none keeps the typical share.
    /// </summary>
    public double PlacementError(double misfit) => StdScale * RootMisfit(misfit);

    /// <summary>The same for the elevation; NaN in the plane.</summary>
    public double PlacementElevationError(double misfit) => (ElevationStdScale ?? double.NaN) * RootMisfit(misfit);

    private double RootMisfit(double misfit) => Math.Sqrt(double.Lerp(TypicalMisfit, misfit, SceneShare));
}

using Cnm.Estimation;

namespace Cnm.IO;

/// <summary>What can be drawn of one scene: a sky map where elevation is estimated, and otherwise spectra.</summary>
internal sealed record SceneSpectra(IReadOnlyList<MethodSpectrum> OverBearing, SkyMap? Sky = null)
{
    public static SceneSpectra Of(DoaEstimator estimator, Snapshots scene, int sources)
    {
        if (!estimator.Setup.ReportsElevation)
            return new SceneSpectra(MethodSpectrum.NominalAndOwn(estimator, scene, sources));

        // A scene in which nothing was found still has a spectrum.
        return new SceneSpectra([], estimator.SkySpectrum(scene, Math.Max(sources, 1)));
    }
}

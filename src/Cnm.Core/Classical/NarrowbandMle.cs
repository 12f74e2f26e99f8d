using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Classical;

/// <summary>Deterministic maximum likelihood on a fixed manifold.</summary>
internal sealed class NarrowbandMle(IManifold manifold, DirectionGrid grid) : IDirectionFinder
{
    private const int RoughRounds = 3;

    private readonly Band[] band = [new Band(IScan.Of(manifold, grid), carrier: 1, manifold.Array.Sensors)];
    private readonly AlternatingProjection search = new(manifold, grid);

    private SphereFinder Music => field ??= new SphereFinder(manifold, (SphereGrid)grid, Spectra.Music);

    public DoaWarnings Find(Observation scene, Span<FoundSource> found)
    {
        band[0].SetCovariance(scene.Statistics.Eigen);
        DoaWarnings warnings = search.Find(band, found);
        if (grid is not SphereGrid || found.Length == 1)
            return warnings;

        // The sphere has more valleys to get caught in, and MUSIC's answer shows when that has happened.
        Span<FoundSource> peaks = stackalloc FoundSource[found.Length];
        Music.Find(scene, peaks);
        if (search.Residual(band, peaks) >= search.Residual(band, found))
            return warnings;

        peaks.CopyTo(found);
        return search.Refine(band, found);
    }

    /// <summary>A rough answer, for a finer search to start from.</summary>
    public void Start(SceneStatistics scene, Span<FoundSource> found)
    {
        SetRoughCovariance(scene, found.Length);
        search.Find(band, found, RoughRounds);
    }

    /// <summary>Moves some sources to the nearest place where plane waves explain most.</summary>
    public void Refine(SceneStatistics scene, Span<FoundSource> found)
    {
        band[0].SetCovariance(scene.Eigen);
        search.Refine(band, found);
    }

    /// <summary>The power at each sensor that plane waves from some angles leave over.</summary>
    public double NoiseLeftBy(SceneStatistics scene, ReadOnlySpan<FoundSource> sources)
    {
        band[0].SetCovariance(scene.Eigen);
        return search.Residual(band, sources) / (scene.Sensors - sources.Length);
    }

    /// <summary>Moves one source to where it explains most beside the others.</summary>
    public void Relocate(SceneStatistics scene, Span<FoundSource> found, int source)
    {
        SetRoughCovariance(scene, found.Length);
        found[source] = FoundSource.At(search.BestBeside(band, found, source));
    }

    // A scan of the sphere costs as much again for each eigenvector, and those of the noise hardly move its answer.
    private void SetRoughCovariance(SceneStatistics scene, int sources)
    {
        if (grid is SphereGrid && sources < scene.Sensors)
            band[0].SetSignalPart(scene.Eigen, sources);
        else
            band[0].SetCovariance(scene.Eigen);
    }
}

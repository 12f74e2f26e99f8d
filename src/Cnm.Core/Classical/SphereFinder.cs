using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Classical;

/// <summary>The peaks of a spectrum over bearing and elevation, on a fixed or a learned manifold.</summary>
internal sealed class SphereFinder(IManifold manifold, SphereGrid grid, SpectrumForm spectrum)
    : IDirectionFinder,
        ISkySpectrumSource
{
    private readonly SphereScan scan = new(manifold, grid);
    private readonly QuadraticForm form = new(manifold.Array.Sensors);

    public DoaWarnings Find(Observation scene, Span<FoundSource> found)
    {
        Prepare(scene, found.Length);
        if (manifold is IConditionalManifold)
            scan.Tabulate();

        Span<Direction> minima = stackalloc Direction[found.Length];
        Span<double> depths = stackalloc double[found.Length];
        int count = scan.DeepestMinima(form, minima, depths);

        // The deepest minima stand in again for those that are missing.
        DoaWarnings warnings = count < found.Length ? DoaWarnings.UnsupportedAngle : DoaWarnings.None;
        for (int d = 0; d < found.Length; d++)
        {
            found[d] = FoundSource.At(count > 0 ? minima[d % count] : grid.DirectionAt(0));
            if (grid.IsAtEdge(found[d].Direction))
                warnings |= DoaWarnings.EdgeOfScan;
        }

        bool isWeak = count > 0 && SpectralFinder.IsWeakPeak(form, depths[count - 1]);
        return isWeak ? warnings | DoaWarnings.UnsupportedAngle : warnings;
    }

    public void SkySpectrum(Observation scene, int sources, ReadOnlySpan<SourcePoint> points, Span<double> decibels)
    {
        Prepare(scene, sources);
        scan.Evaluate(form, points, decibels);
        Spectra.ToDecibels(decibels, decibels);
    }

    private void Prepare(Observation scene, int sources)
    {
        (manifold as IConditionalManifold)?.Condition(scene, sources);
        spectrum(scene.Statistics.Eigen, sources, form);
    }
}

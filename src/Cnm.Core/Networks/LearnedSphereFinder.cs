using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Networks;

/// <summary>
/// The deepest minima of J on a learned manifold over the sphere. The field is smooth but at its anchors, where it can
/// be sharper than any grid. So descents start from the valleys of a coarse grid, and from each anchor too.
/// </summary>
internal sealed class LearnedSphereFinder : IDirectionFinder, ISkySpectrumSource
{
    // The field costs far more than all else, so its grid is only as fine as the base manifold's beams need.
    private const double PointsPerBeamwidth = 5;

    // Two descents that end closer than this have found one minimum.
    private const double SameMinimumDeg = 0.25;

    // An anchor's null lies within about a spread of it.
    private const double FirstRadiusInSpreads = 0.5;

    private readonly LearnedManifold manifold;
    private readonly SpectrumForm spectrum;
    private readonly SphereScan scan;
    private readonly QuadraticForm form;
    private readonly FormOnSphere nearAnchors;

    public LearnedSphereFinder(LearnedManifold manifold, Sky sky, SpectrumForm spectrum)
    {
        this.manifold = manifold;
        this.spectrum = spectrum;
        scan = new SphereScan(manifold, SphereGrid.Of(sky, manifold.Array.BeamwidthOnSphereDeg() / PointsPerBeamwidth));
        form = new QuadraticForm(manifold.Array.Sensors);
        nearAnchors = new FormOnSphere(manifold) { Form = form };
    }

    public DoaWarnings Find(Observation scene, Span<FoundSource> found)
    {
        Prepare(scene, found.Length);
        scan.Tabulate();

        Span<Direction> minima = stackalloc Direction[found.Length];
        Span<double> depths = stackalloc double[found.Length];
        int count = DeepestMinima(minima, depths);
        bool isSupported = count == found.Length && !SpectralFinder.IsWeakPeak(form, depths[^1]);
        DoaWarnings warnings = isSupported ? DoaWarnings.None : DoaWarnings.UnsupportedAngle;

        // The deepest minimum stands in for those that are missing.
        minima[count..].Fill(minima[0]);
        for (int d = 0; d < found.Length; d++)
        {
            found[d] = FoundSource.At(minima[d]);
            warnings |= scan.Grid.IsAtEdge(minima[d]) ? DoaWarnings.EdgeOfScan : DoaWarnings.None;
        }

        return warnings;
    }

    public void SkySpectrum(Observation scene, int sources, ReadOnlySpan<SourcePoint> points, Span<double> decibels)
    {
        Prepare(scene, sources);
        scan.Evaluate(form, points, decibels);
        Spectra.ToDecibels(decibels, decibels);
    }

    private void Prepare(Observation scene, int sources)
    {
        manifold.Condition(scene, sources);
        spectrum(scene.Statistics.Eigen, sources, form);
    }

    private int DeepestMinima(Span<Direction> minima, Span<double> depths)
    {
        Span<Direction> ofGrid = stackalloc Direction[minima.Length];
        Span<double> depthsOfGrid = stackalloc double[minima.Length];
        int countOfGrid = scan.DeepestMinima(form, ofGrid, depthsOfGrid);

        var deepest = new MinimaList(minima, depths, SameMinimumDeg);
        foreach (FoundSource anchor in manifold.Guided)
        {
            double radiusDeg = FirstRadiusInSpreads * manifold.Network.Anchors.SpreadDeg(anchor);
            deepest.Offer(SphereDescent.Run(nearAnchors, scan.Grid.Sky, anchor.Direction, radiusDeg));
        }

        for (int d = 0; d < countOfGrid; d++)
            deepest.Offer((ofGrid[d], depthsOfGrid[d]));
        return deepest.Count;
    }
}

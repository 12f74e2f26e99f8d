using Cnm.Classical;

namespace Cnm.Likelihood;

/// <summary>
/// The likelihood of a base manifold, with a <see cref="HypothesisSearch"/> for each source count. It needs no network.
/// </summary>
internal sealed class Polisher(IManifold manifold, Conditions expected, ScanGrid grid)
{
    private const double MinSignificance = 2;
    private const double MaxShortfall = 0.12;

    // A capture that only errors of this size explain says little about its angles.
    private const double MaxResidualError = 0.3;

    private readonly ScenePrior prior = new(manifold.Array, expected);
    private readonly NarrowbandMle projection = new(manifold, grid.Coarsened(2));
    private readonly HypothesisSearch?[] searches = new HypothesisSearch[manifold.Array.Sensors];

    public HypothesisSearch For(int sources) => searches[sources] ??= new(manifold, prior, grid, projection, sources);

    public DoaWarnings Doubts(HypothesisSearch search, int snapshots)
    {
        if (search.Best is not { } best)
            return DoaWarnings.Unexplained;

        bool strained = best.Hypothesis.Has(Effects.ResidualErrors)
            && best.Parameters.ResidualError > Math.Max(MaxResidualError, 3 * prior.ResidualError);
        DoaWarnings warnings = strained || best.Shortfall > MaxShortfall ? DoaWarnings.Unexplained : DoaWarnings.None;
        if (best.Faintest.Significance < Math.Min(MinSignificance, Math.Sqrt(snapshots) / 4))
            warnings |= DoaWarnings.UnsupportedAngle;
        foreach (FoundSource source in best.Sources)
            warnings |= grid.IsAtEdge(source.AngleDeg) ? DoaWarnings.EdgeOfScan : DoaWarnings.None;
        return warnings;
    }
}

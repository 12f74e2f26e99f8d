using Cnm.Geometry;

namespace Cnm.Likelihood.Search;

/// <summary>A <see cref="HypothesisSearch"/> for each source count, made when it is first needed.</summary>
internal sealed class HypothesisSearches(IManifold manifold, Expectations expectations, ScanGrid reach, bool isThorough)
{
    private readonly Proposals proposals = new(manifold, expectations, reach);
    private readonly HypothesisSearch?[] searches = new HypothesisSearch[manifold.Array.Sensors];

    public HypothesisSearch For(int sources) => searches[sources] ??= Create(sources);

    private HypothesisSearch Create(int sources)
    {
        var fitter = new SceneFitter(manifold, expectations, reach, proposals, sources);
        return new HypothesisSearch(fitter, isThorough);
    }
}

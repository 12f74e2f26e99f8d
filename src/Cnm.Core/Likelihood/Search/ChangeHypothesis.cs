using Cnm.Geometry;

namespace Cnm.Likelihood.Search;

/// <summary>
/// From a fit that explains the scene, tries each other form of the sources' powers, and each effect more or less.
/// </summary>
internal sealed class ChangeHypothesis(SceneFitter fitter) : ISearchMove
{
    private readonly SceneParameters parent = new(fitter.Model.Layout);
    private readonly FoundSource[] parentSources = new FoundSource[fitter.Model.Sources];
    private readonly List<Hypothesis> neighbours = [];

    // What lost against a fit that explained the scene will lose against a better one at the same places too.
    private readonly List<Hypothesis> tried = [];
    private ulong absentEffects;
    private ulong presentEffects;

    public string Name => "change the effects";

    public void Reset()
    {
        tried.Clear();
        absentEffects = 0;
        presentEffects = 0;
    }

    public void Try(SceneFit best)
    {
        if (!best.Explains)
            return;

        double evidence = best.LogEvidence;
        if (tried.Count > 0 && !fitter.Pool.AreSameMode(best.Sources, parentSources))
            Reset();

        // A new effect may do the work of one that was needed so far.
        if (best.Hypothesis.Without(parent.Hypothesis.EffectBits).EffectBits != 0)
            presentEffects = 0;

        // The pool may reuse the best fit once a better one has come.
        parent.CopyFrom(best.Parameters);
        best.Sources.CopyTo(parentSources, 0);
        Hypothesis from = parent.Hypothesis;
        fitter.Space.ListNeighbours(from, withCompanions: false, neighbours);
        tried.Add(from);
        foreach (Hypothesis next in neighbours)
        {
            ulong added = next.Without(from.EffectBits).EffectBits;
            ulong dropped = from.Without(next.EffectBits).EffectBits;
            bool isKnown = (added & absentEffects) != 0 || (dropped & presentEffects) != 0 || tried.Contains(next);
            if (isKnown || !fitter.Space.IsPlausible(next, from))
                continue;

            tried.Add(next);
            double found = fitter.FitFromParent(next, parent, StartKind.Close);
            if (found < evidence - HypothesisSearch.LeastGain)
                absentEffects |= added;
            if (found < evidence - SceneFitter.Negligible && BitOperations.PopCount(dropped) == 1)
                presentEffects |= dropped;
        }
    }
}

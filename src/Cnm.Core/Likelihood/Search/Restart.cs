using Cnm.Classical;
using Cnm.Geometry;

namespace Cnm.Likelihood.Search;

/// <summary>
/// Starts again from each proposal, under the best hypothesis and under the same without its effects.
/// </summary>
internal sealed class Restart(SceneFitter fitter) : ISearchMove
{
    private readonly List<FoundSource[]> starts = [];
    private ClassicalProposals? proposedBy;

    public string Name => "start from the classical methods";

    public void Reset() => proposedBy = null;

    public void Try(SceneFit best)
    {
        if (!Doubt.AboutSources(fitter, best))
            return;
        Hypothesis hypothesis = best.Hypothesis;
        if (proposedBy != fitter.ProposalsFor(hypothesis))
            Propose(hypothesis);

        fitter.FitWithAndWithoutEffects(hypothesis, fitter.FirstStartFor(hypothesis));
        foreach (FoundSource[] start in starts)
            fitter.FitWithAndWithoutEffects(hypothesis, start);
    }

    private void Propose(Hypothesis hypothesis)
    {
        ClassicalProposals proposals = fitter.ProposalsFor(hypothesis);

        // One source has no neighbour to be merged with.
        ReadOnlySpan<IDirectionFinder> methods = fitter.Model.Sources > 1 ? proposals.SubspaceMethods : [];
        while (starts.Count <= methods.Length)
            starts.Add(new FoundSource[fitter.Model.Sources]);

        if (fitter.IsGuided)
            proposals.PlaneWaves.Start(fitter.Scene, starts[0]);
        else
            fitter.FirstStartFor(hypothesis).CopyTo(starts[0], 0);
        for (int i = 0; i < methods.Length; i++)
            proposals.ProposeBy(methods[i], fitter.Scene, starts[i + 1]);
        proposedBy = proposals;
    }
}

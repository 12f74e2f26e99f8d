using Cnm.Geometry;

namespace Cnm.Likelihood.Search;

/// <summary>
/// Moves each source to the other direction that has almost the same response, if there is one. No step leads there,
/// and small errors of the array decide which of the two a scan prefers.
/// </summary>
internal sealed class JumpToDouble(SceneFitter fitter) : ISearchMove
{
    private readonly FoundSource[] origin = new FoundSource[fitter.Model.Sources];
    private readonly FoundSource[] start = new FoundSource[fitter.Model.Sources];

    public string Name => "move a source to its double";

    public void Try(SceneFit best)
    {
        if (!Doubt.AboutSources(fitter, best))
            return;

        Hypothesis hypothesis = best.Hypothesis;
        best.Sources.CopyTo(origin, 0);
        for (int d = 0; d < origin.Length; d++)
        {
            if (fitter.ProposalsFor(hypothesis).DoubleOf(origin[d].Direction) is not { } other)
                continue;
            origin.CopyTo(start, 0);
            start[d] = origin[d].MovedTo(other);
            fitter.FitFromProposal(hypothesis, start);
        }
    }
}

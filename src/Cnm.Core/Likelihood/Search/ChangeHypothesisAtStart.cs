namespace Cnm.Likelihood.Search;

/// <summary>
/// Tries each effect from the first proposal. A fit that is far off has dragged its angles away with it, and an effect
/// that was added first may have taken up what belongs to another.
/// </summary>
internal sealed class ChangeHypothesisAtStart(SceneFitter fitter) : ISearchMove
{
    private readonly List<Hypothesis> neighbours = [];

    public string Name => "change the effects at the first start";

    public void Try(SceneFit best)
    {
        if (!Doubt.AboutEffects(fitter, best))
            return;

        Hypothesis from = fitter.Space.PlainOf(best.Hypothesis);
        fitter.Space.ListNeighbours(from, withCompanions: true, neighbours);
        foreach (Hypothesis next in neighbours)
            fitter.FitFromProposal(next, fitter.FirstStartFor(next));
    }
}

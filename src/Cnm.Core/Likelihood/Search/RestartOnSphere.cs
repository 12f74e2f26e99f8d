namespace Cnm.Likelihood.Search;

/// <summary>
/// Where sources were first taken to lie in the plane, starts again from a scan of the sphere. A steep source may have
/// no peak in the plane from which a step would lead to it.
/// </summary>
internal sealed class RestartOnSphere(SceneFitter fitter) : ISearchMove
{
    public string Name => "start from a scan of the sphere";

    public void Try(SceneFit best)
    {
        bool isAsExpected = best.Explains && fitter.Space.HasExpectedEffects(best.Hypothesis);
        if (isAsExpected || !fitter.Space.MayLeavePlane)
            return;

        Hypothesis elevated = fitter.Space.PlainOf(best.Hypothesis).With(fitter.Model.Elevations.Bit);
        fitter.FitFromProposal(elevated, fitter.FirstStartFor(elevated));
    }
}

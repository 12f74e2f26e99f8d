using Cnm.Likelihood.Effects;

namespace Cnm.Likelihood.Search;

/// <summary>
/// From a best fit that fails, tries each other form of the sources' powers and each effect more or less. The many
/// improbable changes are forecast first, and only those that promise most are fitted.
/// </summary>
internal sealed class ExplainMisfit(SceneFitter fitter) : ISearchMove
{
    // A first step that leaves more of the misfit than this does not lead to a fit that explains the scene.
    private const double MostShareLeft = 0.5;

    // Where nothing explains it, a change is worth a fit if it removes this much of what the best change does.
    private const double LeastShareOfBestRemoval = 0.5;

    private readonly ulong interferers = fitter.Space.BitsOf(effect => effect is SignalEffect);
    private readonly ulong screened = fitter.Space.Unexpected & fitter.Space.BitsOf(effect => effect.IsForeseeable);
    private readonly SceneParameters parent = new(fitter.Model.Layout);
    private readonly List<Hypothesis> neighbours = [];
    private readonly List<Hypothesis> improbable = [];
    private readonly List<Forecast> forecasts = [];

    public string Name => "explain the misfit";

    private bool IsExplained => fitter.Pool.Best!.Explains || fitter.PlainRival is not null;

    public void Try(SceneFit best)
    {
        if (best.Explains)
            return;

        // The pool may reuse the best fit once a better one has come.
        parent.CopyFrom(best.Parameters);
        double excessResidual = best.ExcessResidual;
        fitter.Space.ListNeighbours(parent.Hypothesis, withCompanions: true, neighbours);
        improbable.Clear();
        foreach (Hypothesis next in neighbours)
        {
            // An interferer cannot beat a plane wave that does the same with far fewer parameters.
            if (fitter.PlainRival is not null && next.HasAny(interferers))
                continue;

            if (next.Without(parent.Hypothesis.EffectBits).HasAny(screened))
                improbable.Add(next);
            else if (!fitter.Pool.Best!.Explains || !fitter.Space.IsLastResort(next, parent.Hypothesis))
                fitter.FitFromParent(next, parent, StartKind.Far);
        }

        Foresee(excessResidual);
        foreach (Forecast forecast in forecasts)
        {
            if (IsWorthFitting(forecast))
                fitter.FitFromParent(forecast.Hypothesis, parent, StartKind.Far);
        }
    }

    private void Foresee(double excessResidual)
    {
        forecasts.Clear();
        foreach (Hypothesis next in improbable)
        {
            if (fitter.Foresee(next, parent, excessResidual) is { } forecast)
                forecasts.Add(forecast);
        }

        forecasts.Sort((first, second) => second.LogEvidence.CompareTo(first.LogEvidence));
    }

    private bool IsWorthFitting(Forecast forecast)
    {
        if (IsExplained)
            return forecast.ShareLeft < MostShareLeft;
        return 1 - forecast.ShareLeft >= LeastShareOfBestRemoval * (1 - forecasts[0].ShareLeft);
    }
}

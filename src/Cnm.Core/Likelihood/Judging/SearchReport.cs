using Cnm.Geometry;
using Cnm.Likelihood.Effects;
using Cnm.Likelihood.Search;
using static System.FormattableString;

namespace Cnm.Likelihood.Judging;

/// <summary>Tells a user what a search fitted, which rivals came close, and what it tried.</summary>
internal static class SearchReport
{
    private const double LeastRivalProbability = 0.01;

    public static DoaExplanation Of(HypothesisSearch search, bool fellBack)
    {
        SceneFitter fitter = search.Fitter;
        if (search.Best is not { } best)
            return new DoaExplanation([], [], [], ["No fit could be made."]);

        RivalFit[] rivals =
        [
            .. fitter
                .Pool.Fits.ToArray()
                .Where(fit => fit != best)
                .Select(fit => Summarise(fitter, fit))
                .Where(rival => rival.Probability >= LeastRivalProbability)
                .OrderByDescending(rival => rival.Probability),
        ];
        return new DoaExplanation([], EffectsOf(fitter.Model, best), rivals, [.. Steps(search, fellBack)]);
    }

    private static RivalFit Summarise(SceneFitter fitter, SceneFit fit)
    {
        string[] effects = [.. EffectsOf(fitter.Model, fit).Select(effect => effect.Name)];
        double[] anglesDeg = [.. fit.Sources.Select(source => Bearing.WrapDeg(source.AngleDeg)).Order()];
        return new RivalFit(effects, anglesDeg, Posterior.ProbabilityOf(fitter.Pool, fit));
    }

    private static FittedEffect[] EffectsOf(CovarianceModel model, SceneFit fit)
    {
        IEnumerable<FittedEffect> effects = model
            .Effects.Where(effect => fit.Hypothesis.HasAny(effect.Bit))
            .Select(effect => effect.Describe(fit.Parameters));
        return [.. model.CovarianceOf(fit.Hypothesis.Powers).Describe(fit.Parameters), .. effects];
    }

    private static IEnumerable<string> Steps(HypothesisSearch search, bool fellBack)
    {
        SceneFitter fitter = search.Fitter;
        yield return fitter.IsGuided ? "Started from the network's proposal." : "Started from alternating projection.";
        foreach (Effect effect in fitter.Space.LeftOut)
            yield return $"Left out, as too costly on {fitter.Model.Sensors} sensors: {effect.Name}.";
        foreach (SearchStep step in search.Trace)
        {
            string fits = step.Fits == 1 ? "1 fit" : $"{step.Fits} fits";
            yield return Invariant($"Tried to {step.Move}: {fits} gained {step.Gain:0.#} in log evidence.");
        }
        if (fitter.IsTempered)
            yield return Invariant(
                $"No fit explained everything, so the record counted as {fitter.Snapshots:0} snapshots."
            );
        yield return search.RanOutOfFits ? "Stopped at the limit on fits." : "Stopped because no move gained.";
        if (fellBack)
            yield return $"The best fit cannot be believed, so the angles are those of {PlainAnswer.OriginOf(fitter)}.";
    }
}

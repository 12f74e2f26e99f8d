using Cnm.Geometry;
using Cnm.Likelihood.Judging;
using Cnm.Likelihood.Search;
using Cnm.Signals;

namespace Cnm.Likelihood;

/// <summary>The likelihood of sources on one carrier: searches the hypotheses, then judges what it found.</summary>
/// <param name="manifold">The array's response, nominal or calibrated.</param>
/// <param name="expectations">What scenes are expected to be like.</param>
/// <param name="reach">Where a source may be put.</param>
internal sealed class NarrowbandLikelihood(IManifold manifold, Expectations expectations, ScanGrid reach)
    : ISceneLikelihood
{
    // No peak of the noise competes with a source that has this many standard errors of power.
    private const double UnmistakableSignificance = 5;

    // The posterior of a faint source is smooth, so a coarse scan shows it.
    private const int PosteriorCoarsening = 4;

    private readonly HypothesisSearches searches = new(manifold, expectations, reach, isThorough: true);
    private readonly Posterior posterior = new();
    private HypothesisSearch search = null!;
    private bool fellBack;

    public bool NeededUnexpectedEffect => search.Best?.Hypothesis.HasAny(search.Fitter.Space.Unexpected) == true;

    public bool WasPlain => search.Best is { } best && !search.Fitter.Space.AddsEffect(best.Hypothesis);

    private DirectionPosterior InPlane =>
        field ??= new DirectionPosterior(manifold, expectations, reach.Coarsened(PosteriorCoarsening));

    private DirectionPosterior OnSphere =>
        field ??= new DirectionPosterior(manifold, expectations, expectations.Sphere!.CoarsestFor(manifold.Array));

    public DoaWarnings Fit(Observation scene, ReadOnlySpan<FoundSource> proposed, Span<FoundSource> fitted)
    {
        search = searches.For(fitted.Length);
        search.Run(scene.Statistics, proposed);
        DoaWarnings warnings = search.Best is null ? DoaWarnings.None : Verdict.OnMisfit(search.Fitter, search.Best);
        search.Temper();
        if (search.Best is not { } best)
        {
            AnswerWithoutFit(fitted);
            return DoaWarnings.Unexplained;
        }

        posterior.Average(search.Fitter.Pool, fitted);
        fellBack = (warnings & DoaWarnings.Unexplained) != 0 || best.ShareOfLimit > 1;
        if (fellBack)
            PlainAnswer.Replace(search.Fitter, best.Hypothesis, fitted);
        Widen(fitted, Verdict.LeastStdDeg(search.Fitter, best));
        return warnings | Verdict.OnSources(search.Fitter, best);
    }

    public void WidenErrorBars(Span<FoundSource> found)
    {
        if (search.Best is not { } best)
            return;

        posterior.CoverRivals(search.Fitter.Pool, search.Fitter.Space, found);
        if (best.LeastSignificance < UnmistakableSignificance)
        {
            DirectionPosterior overScan = search.Fitter.Model.IsElevated(best.Hypothesis) ? OnSphere : InPlane;
            overScan.Widen(search.Fitter, best, found);
        }
        Widen(found, Verdict.LeastStdDeg(search.Fitter, best));
    }

    public DoaExplanation Explain() => SearchReport.Of(search, fellBack);

    private void AnswerWithoutFit(Span<FoundSource> fitted)
    {
        search.Fitter.FirstStart.CopyTo(fitted);
        FoundSource.Sort(fitted);
        foreach (ref FoundSource source in fitted)
        {
            source = source.NoSurerThan(Verdict.StdOfAnyBearingDeg(reach));
            if (expectations.IsAlwaysElevated)
                source = source with { ElevationStdDeg = Verdict.StdOfAnyElevationDeg };
        }
    }

    private static void Widen(Span<FoundSource> sources, double leastStdDeg)
    {
        foreach (ref FoundSource source in sources)
            source = source.NoSurerThanArc(leastStdDeg);
    }
}

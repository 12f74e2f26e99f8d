using Cnm.Geometry;
using Cnm.Likelihood.Judging;
using Cnm.Likelihood.Search;
using Cnm.Signals;
using MathNet.Numerics;

namespace Cnm.Estimation;

/// <summary>Counts the sources of a scene.</summary>
internal sealed class SourceCounter(EstimatorSetup setup, CnmFinder? network)
{
    // Past these sizes the likelihood is slow, and the eigenvalues are many enough to do well alone.
    private const int MaxSensors = 32;
    private const int MaxSources = 10;

    // Uneven or coloured noise makes the eigenvalues count far too many, so the search starts no higher than this.
    private const int MaxFirstGuess = 5;

    // Each further source is a little less probable, and a count this far behind the best will not recover.
    private const double LogOddsPerSource = -1.5;
    private const double Hopeless = 40;

    // Coherent sources can pass for fewer on a distorted array, so a fit that needs one is no reason to stop at once.
    private const int CountsPastPlainFit = 1;
    private const int CountsPastDistortedFit = 3;

    // Dropping the magnitudes mixes the sources into faint false ones, which a record this short no longer shows.
    private const int SnapshotsOfPhaseOnlyData = 40;

    private HypothesisSearches Searches =>
        field ??= new HypothesisSearches(
            setup.Manifold,
            setup.Expecting(setup.AnyCapture),
            setup.Reach,
            isThorough: false
        );

    private SceneStatistics Blurred => field ??= new SceneStatistics(setup.Array.Sensors);

    /// <summary>
    /// Whether a scene holds fewer sources than were asked for. A fit always finds a place for one more, at a peak of
    /// the noise or as half of another source, and only the evidence shows that it was not needed.
    /// </summary>
    public bool FindsFewer(Observation recorded, Observation scene, int sources)
    {
        bool canWeigh = setup.Signals.IsToldByCovariance && setup.Array.Sensors <= MaxSensors && sources <= MaxSources;
        if (!canWeigh || InformationCriteria.Mdl(scene.Statistics) >= sources)
            return false;
        return Count(recorded, scene, CountRule.Auto) < sources;
    }

    /// <param name="recorded">The scene as it was recorded.</param>
    /// <param name="scene">The same after any cleaning.</param>
    /// <param name="rule">How to count.</param>
    public int Count(Observation recorded, Observation scene, CountRule rule)
    {
        if (!setup.Signals.IsToldByCovariance)
        {
            throw new CnmInputException(
                "Sources with carriers of their own cannot be counted, since each fills several eigenvalues. "
                    + "Give their number."
            );
        }

        if (rule == CountRule.Aic)
            return InformationCriteria.Aic(scene.Statistics);
        if (rule == CountRule.Mdl || setup.Array.Sensors > MaxSensors)
            return InformationCriteria.Mdl(scene.Statistics);

        if (ChannelHealth.HasOneMagnitude(recorded.Samples))
        {
            scene = Blurred.Observe(scene.Samples, scene.Statistics.Snapshots);
            Blurred.Blur(SnapshotsOfPhaseOnlyData);
        }

        return ByEvidence(scene);
    }

    private int ByEvidence(Observation scene)
    {
        int byEigenvalues = InformationCriteria.Mdl(scene.Statistics);
        int first = Math.Clamp(byEigenvalues, 1, MaxFirstGuess);
        int most = Math.Min(setup.Array.Sensors - 1, MaxSources);

        Candidate best = BestUpTo(scene, first);
        for (int count = first + 1; count <= Math.Min(most, best.Count + best.CountsPast); count++)
            best = Better(best, Weigh(scene, count, best));

        if (byEigenvalues > MaxSources && (best.Fails || best.Count == MaxSources))
            return byEigenvalues;

        // Where nothing fits, more sources only patch the array's model, and the eigenvalues know better.
        return best.Fails && byEigenvalues > 0 ? Math.Min(best.Count, byEigenvalues) : best.Count;
    }

    private Candidate BestUpTo(Observation scene, int first)
    {
        var best = new Candidate(0, double.NegativeInfinity);
        for (int count = first; count >= 1; count--)
        {
            Candidate candidate = Weigh(scene, count, best);
            best = Better(best, candidate);
            if (candidate.LogEvidence >= best.LogEvidence - Hopeless)
                continue;

            // Noise that imitates several sources would have served one source less too.
            if (best.IsPlain)
                return best;
            break;
        }

        return Better(Weigh(scene, 0, best), best);
    }

    // A fit stands for every order of its sources.
    private static double LogOddsOf(int count) => (LogOddsPerSource * count) + SpecialFunctions.FactorialLn(count);

    private static Candidate Better(Candidate best, Candidate other) =>
        other.LogEvidence > best.LogEvidence && !other.HasFiller ? other : best;

    private Candidate Weigh(Observation scene, int count, Candidate rival)
    {
        HypothesisSearch search = Searches.For(count);
        Span<FoundSource> proposed = network is null ? [] : network.Propose(scene, new FoundSource[count]);
        // A smaller count that merely comes close still shows that the next smaller one is worth a search.
        double toMatter = rival.LogEvidence - LogOddsOf(count) - (count < rival.Count ? Hopeless : 0);
        search.Run(scene.Statistics, proposed, rival.IsPlain ? toMatter : null);
        if (search.Best is not { } fit)
            return new Candidate(count, double.NegativeInfinity);

        double logEvidence = fit.LogEvidence + LogOddsOf(count);
        bool fails = Verdict.FailsUnmistakably(fit);
        bool isDistorted = count > 0 && (fails || fit.ShareOfLimit > 0);
        return new Candidate(count, logEvidence)
        {
            Fails = fails,
            IsPlain = fit.Explains && search.Fitter.Space.IsPlain(fit.Hypothesis),
            HasFiller = Verdict.HasFiller(fit, scene.Statistics.Snapshots),
            CountsPast = isDistorted ? CountsPastDistortedFit : CountsPastPlainFit,
        };
    }

    private sealed record Candidate(int Count, double LogEvidence)
    {
        public bool Fails { get; init; }

        public bool HasFiller { get; init; }

        /// <summary>Whether plane waves on an ideal array in white noise explain the scene.</summary>
        public bool IsPlain { get; init; }

        /// <summary>How many larger counts are worth trying while this one is the best.</summary>
        public int CountsPast { get; init; } = CountsPastPlainFit;
    }
}

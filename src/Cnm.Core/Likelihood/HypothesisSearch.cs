using Cnm.Classical;

namespace Cnm.Likelihood;

/// <summary>
/// Explains scenes of one source count: fits the expected hypothesis, climbs to neighbours that the evidence prefers, starts
/// again elsewhere while nothing fits, and averages what it found by evidence.
/// </summary>
internal sealed class HypothesisSearch
{
    private const double GrossMisfit = 2.5;

    // An explanation this far below the best has too little weight to matter.
    private const double Negligible = 3.5;
    private const int MaxClimbs = 5;

    // Bounds the multiply-adds of one step, which leaves the costliest effects out on large arrays.
    private const double MaxStepCost = 3e7;

    private readonly ScenePrior prior;
    private readonly FisherScoring scoring;
    private readonly NarrowbandMle projection;
    private readonly int sensors;
    private readonly int sources;
    private readonly Restarts restarts;
    private readonly Explanation?[] fitted = new Explanation[Hypothesis.Count];
    private readonly SceneParameters parent;
    private readonly FoundSource[] firstStart;
    private readonly FoundSource[] other;
    private Explanation candidate;
    private SceneStatistics scene = null!;
    private double noise;
    private UInt128 attempted;

    public HypothesisSearch(IManifold manifold, ScenePrior prior, ScanGrid grid, NarrowbandMle projection, int sources)
    {
        (this.prior, this.projection, sensors, this.sources) = (prior, projection, manifold.Array.Sensors, sources);
        restarts = new(manifold, grid, projection, sources);
        scoring = new(new(manifold, new(manifold.Array), sources), prior, grid, manifold.Array.ApertureWavelengths);
        (candidate, parent, firstStart, other) =
            (new(sensors, sources), new(sensors, sources), new FoundSource[sources], new FoundSource[sources]);
    }

    public Explanation? Best { get; private set; }

    public CovarianceModel Model => scoring.Model;

    public bool IsExplained => Best?.Explains == true;

    /// <summary>Whether the best fit may have taken coloured noise for a source.</summary>
    public bool HasImpostor => Best is not null && restarts.Impostor(Best) is not null;

    /// <summary>
    /// Forgets the last scene and fits the expected hypothesis from a start, or from alternating projection if it is empty.
    /// </summary>
    public void Begin(SceneStatistics statistics, ReadOnlySpan<FoundSource> start)
    {
        (scene, Best, attempted) = (statistics, null, 0);
        foreach (Explanation? explanation in fitted)
            explanation?.LogEvidence = double.NegativeInfinity;

        double rest = 0;
        for (int k = sources; k < sensors; k++)
            rest += scene.Eigen.Values[k] / (sensors - sources);
        noise = Math.Max(rest, scene.Snapshots <= sources ? 0.02 : 1e-10);
        scoring.Model.Amplitude = Math.Sqrt(Math.Max(1 - noise, 0.05) / sources);

        if (start.IsEmpty)
            projection.Start(scene, firstStart);
        start.CopyTo(firstStart);
        StartFrom(firstStart);
    }

    /// <summary>Fits the expected hypothesis from other angles.</summary>
    public void StartFrom(ReadOnlySpan<FoundSource> start) => FitFresh(Feasible(prior.Expected), start);

    /// <summary>Tries the other hypotheses, and other starts if need be.</summary>
    public void Explore()
    {
        if (!IsExplained)
        {
            projection.Start(scene, other);
            StartFrom(other);
        }

        // Before other effects can disguise it.
        if (!IsExplained && HasImpostor)
            Reshuffle();

        Climb();
        if (Best is null || (IsExplained && prior.IsPlausible(prior.Expected, Best.Hypothesis) && Best.Faintest.Significance > 2))
            return;

        (Hypothesis hypothesis, double evidence) = (Best.Hypothesis, Best.LogEvidence);
        if (!IsExplained)
            FitFresh(Feasible(new(PowerModel.Free, Effects.ColoredNoise | Effects.NearField | Effects.ArrayErrors)), firstStart);

        // A source that found nothing to explain where it started may explain something elsewhere.
        Best.Sources.CopyTo(other, 0);
        projection.Relocate(scene, other, Best.Faintest.Source);
        FitFresh(hypothesis, other);
        ClimbIfAbove(evidence);
    }

    /// <summary>
    /// Starts again from the classical methods, and from each way in which the best fit's sources could be misplaced.
    /// </summary>
    public void Reshuffle()
    {
        if (Best is not { } from)
            return;

        // What the best fit needed may only have made up for a source in the wrong place.
        (Hypothesis hypothesis, double evidence) = (from.Hypothesis, from.LogEvidence);
        bool correlated = hypothesis.Powers is PowerModel.Free or PowerModel.SharedCorrelation;
        Hypothesis plain = Feasible(new(
            correlated ? PowerModel.SharedCorrelation : prior.Expected.Powers,
            prior.Expected.Effects | (HasImpostor ? Effects.ColoredNoise : Effects.None)));
        for (restarts.Begin(scene, from); restarts.Next(other);)
        {
            FitFresh(plain, other);
            if (hypothesis.Powers == PowerModel.Free && hypothesis.Effects != plain.Effects)
                FitFresh(plain with { Powers = PowerModel.Free }, other);
            if (plain != hypothesis && !hypothesis.Has(Effects.ResidualErrors & ~prior.Expected.Effects))
                FitFresh(hypothesis, other);
        }

        ClimbIfAbove(evidence);
    }

    /// <summary>
    /// Starts again with array errors and a near field together. Errors that were fitted first have taken up the wavefront's
    /// curve, and the climb does not find its way back.
    /// </summary>
    public void TryCurved()
    {
        if (Best is not { } from || !from.Hypothesis.Has(Effects.ArrayErrors) || from.Hypothesis.Has(Effects.NearField))
            return;

        (Hypothesis curved, double evidence) =
            (from.Hypothesis with { Effects = from.Hypothesis.Effects | Effects.NearField }, from.LogEvidence);
        if (!prior.IsPlausible(from.Hypothesis, curved) || Feasible(curved) != curved)
            return;
        FitFresh(curved, firstStart);
        ClimbIfAbove(evidence);
    }

    /// <summary>
    /// Where the best fit is poor or far-fetched, starts again from MUSIC over angle and range: a source within the array's own
    /// length looks like no plane wave, and like nothing that the network has seen.
    /// </summary>
    public void TryVeryNear()
    {
        if (Best is not { } from || scene.Snapshots <= sources || (IsExplained && prior.IsOrdinary(from)))
            return;

        double evidence = from.LogEvidence;
        restarts.OverRanges(scene, prior.InverseRange.Most, other);
        FitFresh(Feasible(prior.Expected with { Effects = prior.Expected.Effects | Effects.NearField }), other);
        ClimbIfAbove(evidence);
    }

    /// <summary>The posterior mean and deviation of each source over all fitted hypotheses, sorted by angle.</summary>
    public void Average(Span<FoundSource> found)
    {
        (Best?.Sources ?? firstStart).CopyTo(found);
        FoundSource.Sort(found);
        if (Best is null)
            return;

        Span<(double Offset, double Square, double Second)> sums = stackalloc (double, double, double)[sources];
        double total = 0;
        foreach (Explanation? explanation in fitted)
        {
            if (!(explanation?.LogEvidence > Best.LogEvidence - (2 * Negligible)))
                continue;
            double weight = Math.Exp(explanation.LogEvidence - Best.LogEvidence);
            explanation.Sources.CopyTo(other, 0);
            FoundSource.Sort(other);
            total += weight;
            for (int d = 0, shift = FoundSource.BestShift(other, found); d < sources; d++)
            {
                FoundSource source = other[(d + shift) % sources];
                double offset = source.OffsetFrom(found[d]);

                // Another mode widens the error bar, but halfway to it lies no source.
                sums[d].Offset += Math.Abs(offset) < 3 * (source.StdDeg + found[d].StdDeg) ? weight * offset : 0;
                sums[d].Square += weight * ((offset * offset) + (source.StdDeg * source.StdDeg));
                sums[d].Second += weight * source.Second;
            }
        }

        for (int d = 0; d < sources; d++)
        {
            double mean = sums[d].Offset / total;
            found[d] = new(found[d].AngleDeg + mean, Math.Sqrt(Math.Max((sums[d].Square / total) - (mean * mean), 1e-18)),
                sums[d].Second / total);
        }

        FoundSource.Sort(found);
    }

    private void ClimbIfAbove(double evidence)
    {
        if (Best!.LogEvidence <= evidence + 1)
            return;
        attempted = 0;
        Climb();
    }

    private void Climb()
    {
        // An effect that found nothing in an explained scene will find nothing after the next step either.
        Effects absent = Effects.None;
        for (int round = 0; round < MaxClimbs && Best is { } from; round++)
        {
            (bool explained, bool gross, double evidence) =
                (IsExplained, !IsExplained && from.Misfit > GrossMisfit, from.LogEvidence);
            parent.Set(from.Parameters);
            attempted = explained ? attempted | (UInt128.One << from.Hypothesis.Index) : 0;
            for (int i = 0; i < Hypothesis.Neighbours; i++)
            {
                Hypothesis next = parent.Hypothesis.Neighbour(i);
                bool isNew = (attempted & (UInt128.One << next.Index)) == 0;
                if (!isNew || Feasible(next) != next
                    || (explained && (next.Has(absent) || !prior.IsPlausible(parent.Hypothesis, next))))
                    continue;

                // Residual errors can imitate any other effect, so they are the last resort.
                if (gross && round < 2 && next.Has(Effects.ResidualErrors) && !prior.Expected.Has(Effects.ResidualErrors))
                    continue;

                attempted |= explained ? UInt128.One << next.Index : 0;
                FitFromParent(next);
                if (explained && !(fitted[next.Index]?.LogEvidence > evidence - 1))
                    absent |= next.Effects & ~parent.Hypothesis.Effects;

                // A fit that is far off has dragged its angles away with it, so the first start may be the better one.
                if (gross && (next.Effects > parent.Hypothesis.Effects || next.Powers == PowerModel.Free))
                    FitFresh(next, firstStart);
            }

            if (Best.LogEvidence <= evidence + 0.5 && !(gross && round < 2))
                return;
        }
    }

    // Drops what a scene has too few numbers to determine, what costs too much, and what one source cannot have.
    private Hypothesis Feasible(Hypothesis hypothesis)
    {
        for (var effect = Effects.ResidualErrors; effect > Effects.ColoredNoise; effect = (Effects)((int)effect >> 1))
        {
            double count = ActiveParameters.Geometric(hypothesis, sensors, sources);
            if (count > (2.0 * scene.Snapshots * (sensors - sources)) + sources
                || count * count * sensors * sensors / 2 > MaxStepCost)
                hypothesis = hypothesis with { Effects = hypothesis.Effects & ~effect };
        }

        bool tooMany = hypothesis.Powers == PowerModel.Free && Math.Pow(sources, 4) * sensors * sensors / 2 > MaxStepCost;
        return sources == 1
            ? hypothesis with { Powers = prior.Expected.Powers == PowerModel.Equal ? PowerModel.Equal : PowerModel.Unequal }
            : tooMany ? hypothesis with { Powers = PowerModel.Unequal }
            : hypothesis;
    }

    private void FitFresh(Hypothesis hypothesis, ReadOnlySpan<FoundSource> start)
    {
        SceneParameters at = candidate.Parameters;
        Array.Clear(at.Values);
        (at.Hypothesis, at.Severity, at.ResidualError) = (hypothesis, prior.Severity, prior.ResidualError);
        for (int d = 0; d < sources; d++)
        {
            at.Values[d] = double.DegreesToRadians(start[d].AngleDeg);
            at.Values[at.InverseRangesAt + d] = start[d].Second > 0 ? start[d].Second : prior.InverseRange.Mean / 2;
        }

        // With no more snapshots than sources the eigenvalues say nothing of the noise, and too much would blur a good start.
        at.Values[at.NoiseAt] = hypothesis.Has(Effects.ArrayErrors | Effects.NearField) ? Math.Max(noise, 0.03)
            : scene.Snapshots <= sources ? Math.Clamp(projection.NoiseLeftBy(scene, start), 1e-10, noise)
            : noise;
        at.Values[at.ColorAt] = hypothesis.Has(Effects.ColoredNoise) ? 0.7 : 0;
        for (int m = 0; m < sensors && hypothesis.Has(Effects.ChannelGains); m++)
            at.Gains[m] = Math.Log(scene.Covariance[m, m].Real + 1e-9) / 2;
        at.ArrayErrors[^2] = prior.Severity;
        at.Mixing[0] = 1;
        scoring.Model.Mixing.Convert(PowerModel.Equal, hypothesis.Powers, at.Mixing);
        if (hypothesis.Powers == PowerModel.Free)
            Model.EstimateMixing(at, scene);
        Fit(rough: true);
    }

    private void FitFromParent(Hypothesis hypothesis)
    {
        SceneParameters at = candidate.Parameters;
        at.Set(parent);
        at.Hypothesis = hypothesis;
        if (hypothesis.Powers != parent.Hypothesis.Powers)
            scoring.Model.Mixing.Convert(parent.Hypothesis.Powers, hypothesis.Powers, at.Mixing);

        // An effect that is new starts at nothing, and so where the parent left off.
        if (!parent.Hypothesis.Has(Effects.ColoredNoise))
            at.Values[at.ColorAt] = 0;
        if (!parent.Hypothesis.Has(Effects.NearField))
            at.Values.AsSpan(at.InverseRangesAt, sources).Clear();
        if (!parent.Hypothesis.Has(Effects.ArrayErrors))
            at.ArrayErrors.Clear();
        if (!parent.Hypothesis.Has(Effects.ResidualErrors))
            at.Residuals.Clear();
        if (!parent.Hypothesis.Has(Effects.ChannelGains))
            at.Gains.Clear();
        Fit(rough: false);
    }

    private void Fit(bool rough)
    {
        ref Explanation? slot = ref fitted[candidate.Hypothesis.Index];
        double held = slot?.LogEvidence ?? double.NegativeInfinity;
        scoring.Fit(scene, candidate, Math.Max(held, (Best?.LogEvidence ?? held) - Negligible), rough);
        if (!(candidate.LogEvidence > held))
            return;

        bool isBest = Best is null || candidate.LogEvidence > Best.LogEvidence;
        (slot, candidate) = (candidate, slot ?? new(sensors, sources));
        Best = isBest ? slot : Best;
    }
}

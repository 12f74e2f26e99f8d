using Cnm.Likelihood.Effects;

namespace Cnm.Likelihood;

/// <summary>The hypotheses for one array and number of sources: their prior, their neighbours and their cost.</summary>
internal sealed class HypothesisSpace
{
    // The multiply-adds of one step, about five milliseconds' worth. It leaves the sensors' gains out of arrays of some
    // seventy sensors and more.
    private const double MaxStepCost = 5e7;

    // Factoring, inverting and whitening with a full noise covariance, in units of M³.
    private const double FullNoiseCost = 20;

    // An effect that fewer scenes have than this is looked for only where something is left to explain.
    private const double LeastCommonProbability = 0.2;

    // A hypothesis with worse odds than these against one that explains the scene is not worth a fit.
    private const double LeastPlausibleOdds = 0.03;

    private static readonly SourcePowers[] Forms = Enum.GetValues<SourcePowers>();

    private readonly CovarianceModel model;
    private readonly double[] logFormProbabilities;
    private readonly (double Present, double Absent)[] logEffectProbabilities;

    // For each effect, the bit of its prerequisite, and those of the effects whose prerequisite it is.
    private readonly ulong[] prerequisites;
    private readonly ulong[] dependents;

    // The dependents that act on the signals. Each hides the others, so they are also tried together.
    private readonly ulong[] companions;
    private readonly ulong leftOutBits;

    public HypothesisSpace(CovarianceModel model, Expectations expectations)
    {
        this.model = model;
        Expectations = expectations;
        Effect[] effects = model.Effects;
        logFormProbabilities = [.. Forms.Select(form => HasPairs ? Math.Log(expectations.ProbabilityOf(form)) : 0)];
        logEffectProbabilities =
        [
            .. effects.Select(e => (Math.Log(e.Probability / e.Handicap), Math.Log(1 - e.Probability))),
        ];
        prerequisites = [.. effects.Select(effect => BitsOf(other => other.GetType() == effect.Prerequisite))];
        dependents = [.. effects.Select(effect => BitsOf(other => other.Prerequisite == effect.GetType()))];

        ulong onNoise = BitsOf(effect => effect is NoiseEffect);
        companions = [.. dependents.Select(bits => bits & ~onNoise)];

        SourcePowers likeliest = HasPairs ? Forms.MaxBy(expectations.ProbabilityOf) : SourcePowers.Unequal;
        Expected = new Hypothesis(likeliest);
        foreach (Effect effect in effects.Where(effect => effect.IsPossible && effect.Probability > 0.5))
        {
            if (IsCertain(effect) || IsAffordable(Expected.With(effect.Bit)))
                Expected = Expected.With(effect.Bit);
        }

        Unexpected = BitsOf(effect => effect.Probability < LeastCommonProbability);
        // Without an effect that is common, the rare ones would only stand in for it.
        leftOutBits = BitsOf(effect =>
            effect.IsPossible && !IsCertain(effect) && !IsAffordable(Expected.With(effect.Bit))
        );
        if ((leftOutBits & ~Unexpected) != 0)
            leftOutBits |= Unexpected;
        LeftOut = [.. effects.Where(effect => (effect.Bit & leftOutBits) != 0)];
    }

    public Expectations Expectations { get; }

    /// <summary>The most probable hypothesis before the scene is seen.</summary>
    public Hypothesis Expected { get; }

    /// <summary>The effects that are not tried on a scene that is explained without them.</summary>
    public ulong Unexpected { get; }

    /// <summary>The effects that are too costly to fit on this array.</summary>
    public Effect[] LeftOut { get; }

    /// <summary>Whether the sources are expected in the x-y plane, but may lie out of it.</summary>
    public bool MayLeavePlane => model.Elevations.IsPossible && !model.IsElevated(Expected);

    private bool HasPairs => model.Sources > 1;

    public ulong BitsOf(Func<Effect, bool> isWanted) =>
        model.Effects.Where(isWanted).Aggregate(0UL, (bits, effect) => bits | effect.Bit);

    /// <summary>
    /// A hypothesis with only the expected effects, and its sources in or out of the plane as they are.
    /// </summary>
    public Hypothesis PlainOf(Hypothesis hypothesis) =>
        new(hypothesis.Powers, Expected.EffectBits | (hypothesis.EffectBits & model.Elevations.Bit));

    /// <summary>Whether a hypothesis is its own <see cref="PlainOf"/>.</summary>
    public bool IsPlain(Hypothesis hypothesis) => hypothesis == PlainOf(hypothesis);

    /// <summary>Whether a hypothesis is plain, and has not left the plane unless that was expected.</summary>
    public bool HasExpectedEffects(Hypothesis hypothesis) => hypothesis.EffectBits == Expected.EffectBits;

    /// <summary>Whether a hypothesis has an effect beyond the expected ones.</summary>
    public bool AddsEffect(Hypothesis hypothesis) => hypothesis.HasAny(~Expected.EffectBits);

    /// <summary>Whether a hypothesis is worth trying beside one that explains the scene.</summary>
    public bool IsPlausible(Hypothesis hypothesis, Hypothesis explaining)
    {
        bool addsUnexpected = hypothesis.Without(explaining.EffectBits).HasAny(Unexpected);
        double logOddsOfForm =
            logFormProbabilities[(int)hypothesis.Powers] - logFormProbabilities[(int)explaining.Powers];
        return !addsUnexpected && logOddsOfForm > Math.Log(LeastPlausibleOdds);
    }

    /// <summary>Whether a hypothesis is so much less probable than another that it is only a last resort.</summary>
    public bool IsLastResort(Hypothesis hypothesis, Hypothesis other) =>
        LogProbability(hypothesis) - LogProbability(other) < Math.Log(LeastPlausibleOdds);

    public double LogProbability(Hypothesis hypothesis)
    {
        double logProbability = logFormProbabilities[(int)hypothesis.Powers];
        for (int i = 0; i < model.Effects.Length; i++)
        {
            if (!HasPrerequisite(hypothesis, i))
                continue;
            bool isPresent = hypothesis.HasAny(model.Effects[i].Bit);
            logProbability += isPresent ? logEffectProbabilities[i].Present : logEffectProbabilities[i].Absent;
        }

        return logProbability;
    }

    /// <summary>How far the effects' handicaps lower a hypothesis's <see cref="LogProbability"/>.</summary>
    public double LogHandicap(Hypothesis hypothesis)
    {
        double handicap = 1;
        foreach (Effect effect in model.Effects)
        {
            if (hypothesis.HasAny(effect.Bit))
                handicap *= effect.Handicap;
        }

        return Math.Log(handicap);
    }

    /// <summary>Lists the hypotheses with another form of powers, or with one effect more or less.</summary>
    /// <param name="origin">The hypothesis to change.</param>
    /// <param name="withCompanions">Whether an effect is also added together with its companions.</param>
    /// <param name="neighbours">Receives them.</param>
    public void ListNeighbours(Hypothesis origin, bool withCompanions, List<Hypothesis> neighbours)
    {
        neighbours.Clear();
        foreach (SourcePowers form in Forms)
        {
            if (HasPairs && form != origin.Powers)
                neighbours.Add(origin with { Powers = form });
        }

        for (int i = 0; i < model.Effects.Length; i++)
        {
            ulong bit = model.Effects[i].Bit;
            if (!model.Effects[i].IsPossible || IsCertain(model.Effects[i]))
                continue;

            if (origin.HasAny(bit))
            {
                neighbours.Add(origin.Without(bit | dependents[i]));
            }
            else if (HasPrerequisite(origin, i))
            {
                if (withCompanions && companions[i] != 0)
                    neighbours.Add(origin.With(bit | companions[i]));
                neighbours.Add(origin.With(bit));
            }
        }
    }

    /// <summary>Whether a hypothesis is cheap enough, and a record has numbers enough to say something of it.</summary>
    public bool IsFeasible(Hypothesis hypothesis, double snapshots)
    {
        if (hypothesis.Without(model.Elevations.Bit) == Expected.Without(model.Elevations.Bit))
            return true;
        if (hypothesis.HasAny(leftOutBits))
            return false;

        int vectorParameters = 0;
        foreach (Effect effect in model.Effects)
        {
            if (!hypothesis.HasAny(effect.Bit))
                continue;
            if (!effect.IsPossible)
                return false;
            if (effect is not NoiseEffect)
                vectorParameters += CountOf(effect.Groups);
        }

        // The real numbers that the snapshots have outside the sources' own subspace.
        double numbers = 2 * snapshots * (model.Sensors - model.Sources);
        return vectorParameters <= numbers && IsAffordable(hypothesis);
    }

    private static bool IsCertain(Effect effect) => effect.Probability >= 1;

    private static int CountOf(ParameterGroup[] groups)
    {
        int count = 0;
        foreach (ParameterGroup group in groups)
            count += group.Count;
        return count;
    }

    private bool HasPrerequisite(Hypothesis hypothesis, int effect) =>
        prerequisites[effect] == 0 || hypothesis.HasAny(prerequisites[effect]);

    private bool IsAffordable(Hypothesis hypothesis)
    {
        double sensors = model.Sensors;
        double parameters = 1 + model.Sources + CountOf(model.CovarianceOf(hypothesis.Powers).Groups);
        double noiseCost = 0;
        foreach (Effect effect in model.Effects)
        {
            if (!hypothesis.HasAny(effect.Bit))
                continue;
            parameters += CountOf(effect.Groups);
            if (effect is NoiseEffect)
                noiseCost = FullNoiseCost * sensors * sensors * sensors;
        }

        return (parameters * parameters * sensors * sensors / 2) + noiseCost <= MaxStepCost;
    }
}

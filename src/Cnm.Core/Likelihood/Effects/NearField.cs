using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Likelihood.Effects;

/// <summary>Sources so near that their wavefronts are curved. The parameters are 1/r, in half-wavelengths.</summary>
internal sealed class NearField : ResponseEffect
{
    // Where the conditions name no ranges: from just outside the array to where the curve is lost in the noise.
    private const double NearestInApertures = 0.75;
    private const double FarthestInApertures = 7;
    private const double HalfWavelengths = 2;

    // Where ranges are uniform over a decade, 1/r is close to log-normal with this spread. The prior is the Gaussian at
    // that distribution's peak, and its own spread adapts to the long tail of nearer sources.
    private const double LogSpread = 0.6;

    // Most real sources are far, and a curve that is fitted by mistake turns their bearings by degrees.
    private const double HandicapInRealCaptures = 4;

    private readonly ParameterGroup inverseRanges;

    public NearField(EffectContext context)
        : base(context)
    {
        double median = 1 / RangesOf(context.Array, context.Conditions).Middle;
        double peak = median * Math.Exp(-LogSpread * LogSpread);
        var prior = new ParameterPrior(peak, LogSpread * peak)
        {
            SpreadAdapts = true,
            Min = 0,
            Max = MostInverseRange(context.Array, context.Conditions),
        };
        inverseRanges = AddParameters(context.Sources, prior);
    }

    public override string Name => "near field";

    public override double Probability => Context.Expectations.ProbabilityOf(Context.Conditions.Range is not null);

    public override bool IsForeseeable => false;

    public override double Handicap => Context.Conditions.Mixed ? HandicapInRealCaptures : 1;

    /// <summary>A fit may put a source at half the nearest range that is expected.</summary>
    public static double MostInverseRange(SensorArray array, Conditions conditions) =>
        2 / RangesOf(array, conditions).Min;

    public override SourcePoint Place(SceneParameters parameters, int source, SourcePoint point) =>
        point with
        {
            InverseRange = parameters[inverseRanges][source],
        };

    public override void StartFresh(
        SceneParameters parameters,
        SceneStatistics scene,
        ReadOnlySpan<FoundSource> proposed
    )
    {
        parameters.Reset(inverseRanges);
        for (int d = 0; d < proposed.Length; d++)
            parameters[inverseRanges][d] = Math.Clamp(proposed[d].JointValue, 0, inverseRanges.Prior.Max);
    }

    public override void AddSlopes(SceneParameters parameters, ModelSlopes slopes)
    {
        for (int d = 0; d < Context.Sources; d++)
            slopes.AddSourceDifference(parameters, inverseRanges.First + d, d);
    }

    public override FittedEffect Describe(SceneParameters parameters)
    {
        var nearest = new FoundSource(0, JointValue: parameters[inverseRanges].ToArray().Max());
        return new FittedEffect(Name, nearest.Range, "half-wavelengths to the nearest source");
    }

    private static Interval RangesOf(SensorArray array, Conditions conditions)
    {
        double aperture = HalfWavelengths * array.ApertureWavelengths;
        return conditions.Range ?? new Interval(NearestInApertures * aperture, FarthestInApertures * aperture);
    }
}

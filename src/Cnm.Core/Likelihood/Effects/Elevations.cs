using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Likelihood.Effects;

/// <summary>
/// Sources that lie out of the x-y plane, anywhere on the sky with equal probability. Each has one parameter, which its
/// <see cref="ElevationScale"/> turns into an elevation.
/// </summary>
internal sealed class Elevations : ResponseEffect
{
    // A Gaussian has the area of a box of its own height that reaches this many standard deviations to either side.
    private const double HalfWidthInStds = 1.2533;

    private readonly Sky sky;
    private readonly ElevationScale scale;
    private readonly double sineRange;

    public Elevations(EffectContext context)
        : base(context)
    {
        sky = context.Expectations.Sphere?.Sky ?? new Sky(AngleRange.FullCircle, new Interval(-90, 90), Front: null);
        scale = ElevationScale.For(sky);
        var prior = new ParameterPrior(Mean: 0, Spread: 1 / Math.Sqrt(Math.Tau))
        {
            IsFlat = true,
            Min = scale.ParameterOf(sky.ElevationsDeg.Min),
            Max = scale.ParameterOf(sky.ElevationsDeg.Max),
            MaxStep = CovarianceModel.MaxStepRadiansFor(context.Array.Shape.DiameterWavelengths),
        };
        Parameters = AddParameters(IsPossible ? context.Sources : 0, prior);
        sineRange = SineAt(prior.Max) - SineAt(prior.Min);
    }

    public ParameterGroup Parameters { get; }

    public override string Name => "elevation";

    public override bool IsPossible => base.IsPossible && Context.Expectations.Sphere is not null;

    public override double Probability
    {
        get
        {
            if (!IsPossible)
                return 0;
            return Context.Expectations.IsAlwaysElevated
                ? 1
                : Context.Expectations.ProbabilityOf(Context.Conditions.Mixed);
        }
    }

    public override SourcePoint Place(SceneParameters parameters, int source, SourcePoint point) =>
        point with
        {
            Elevation = scale.RadiansAt(parameters[Parameters][source]),
        };

    public override void StartFresh(
        SceneParameters parameters,
        SceneStatistics scene,
        ReadOnlySpan<FoundSource> proposed
    )
    {
        parameters.Reset(Parameters);
        for (int d = 0; d < proposed.Length; d++)
            parameters[Parameters][d] = scale.ParameterOf(sky.Clamp(proposed[d].Direction).ElevationDeg);
    }

    public override void AddSlopes(SceneParameters parameters, ModelSlopes slopes)
    {
        for (int d = 0; d < Context.Sources; d++)
            slopes.AddSourceDifference(parameters, Parameters.First + d, d);
    }

    public override FittedEffect Describe(SceneParameters parameters)
    {
        double steepest = parameters[Parameters].ToArray().Select(scale.RadiansAt).MaxBy(Math.Abs);
        return new FittedEffect(Name, double.RadiansToDegrees(steepest), "degrees for the steepest source");
    }

    /// <summary>The arc that one radian of a source's bearing is worth.</summary>
    public double ArcPerBearing(SceneParameters parameters, int source) =>
        Math.Cos(scale.RadiansAt(parameters[Parameters][source]));

    /// <summary>
    /// A source's bearing and parameter after a step of both. It is taken along a straight line, so it may cross a
    /// pole.
    /// </summary>
    public (double Bearing, double Parameter) Step(double bearing, double parameter, double turn, double rise)
    {
        Direction moved = sky.Clamp(scale.Step(bearing, parameter, turn, rise));
        return (double.DegreesToRadians(moved.BearingDeg), scale.ParameterOf(moved.ElevationDeg));
    }

    /// <summary>
    /// The elevation's standard error, such that two of them hold two of the parameter's on either side.
    /// </summary>
    public double StdDeg(double parameter, double std)
    {
        double here = scale.RadiansAt(parameter);
        double below = here - scale.RadiansAt(Math.Max(parameter - (2 * std), Parameters.Prior.Min));
        double above = scale.RadiansAt(Math.Min(parameter + (2 * std), Parameters.Prior.Max)) - here;
        return double.RadiansToDegrees(Math.Max(below, above) / 2);
    }

    /// <summary>
    /// The log of the prior's mean density over a peak of the posterior. Its value at the peak would not do, since it
    /// is zero at a pole and infinite on the horizon of a flat array.
    /// </summary>
    public double LogDensity(double parameter, double std)
    {
        double halfWidth = HalfWidthInStds * std;
        double lowest = Math.Max(parameter - halfWidth, Parameters.Prior.Min);
        double highest = Math.Min(parameter + halfWidth, Parameters.Prior.Max);
        double share = sineRange > 0 ? (SineAt(highest) - SineAt(lowest)) / sineRange : 1;
        return Math.Log(share / (2 * halfWidth));
    }

    private double SineAt(double parameter) => Math.Sin(scale.RadiansAt(parameter));
}

namespace Cnm.Likelihood.Effects;

/// <summary>
/// Sources that are scattered about their bearing, or that move during the record. The parameters are the variances
/// of the bearings, in which the covariance is linear while they are small.
/// </summary>
internal sealed class AngularSpread : ResponseEffect
{
    // The scattering measured round a transmitter in the open is a few degrees.
    private const double TypicalDeg = 2;

    // A source that fills more of a beam than this is better told as two.
    private const double MaxShareOfBeam = 0.4;

    // The slope by a variance is singular at zero, so the least spread is one that no array can see.
    private const double LeastRadians = 1e-4;

    // A scattered source is some twenty rays in the usual channel models, and their mean is not its true bearing.
    private const double Scatterers = 20;

    private readonly ParameterGroup variances;

    public AngularSpread(EffectContext context)
        : base(context)
    {
        double most = double.DegreesToRadians(MaxShareOfBeam * context.Array.BeamwidthDeg);
        double typical = Math.Min(double.DegreesToRadians(TypicalDeg), most / 2);
        var prior = new ParameterPrior(Mean: 0, Spread: typical * typical)
        {
            SpreadAdapts = true,
            Min = Math.Pow(Math.Min(LeastRadians, typical), 2),
            Max = most * most,
        };
        variances = AddParameters(context.Sources, prior);
    }

    public override string Name => "angular spread";

    public override double Probability =>
        Context.Expectations.ProbabilityOfRare(Context.Conditions.AngularSpreadDeg.Max > 0);

    public override bool IsForeseeable => false;

    public override double SpreadOf(SceneParameters parameters, int source) => Math.Sqrt(parameters[variances][source]);

    public override double LeastStdDeg(SceneParameters parameters, int source) =>
        double.RadiansToDegrees(SpreadOf(parameters, source)) / Math.Sqrt(Scatterers);

    public override void AddSlopes(SceneParameters parameters, ModelSlopes slopes)
    {
        for (int d = 0; d < Context.Sources; d++)
            slopes.AddWidening(variances.First + d, d, 1 / (2 * SpreadOf(parameters, d)));
    }

    public override FittedEffect Describe(SceneParameters parameters)
    {
        double widest = Math.Sqrt(parameters[variances].ToArray().Max());
        return new FittedEffect(Name, double.RadiansToDegrees(widest), "degrees RMS for the widest source");
    }
}

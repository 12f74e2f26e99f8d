using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Likelihood.Effects;

/// <summary>
/// An error of no known form on each source's steering vector, as faint echoes and the remains of a calibration give.
/// The parameters are the real and imaginary parts of the relative error at each sensor.
/// </summary>
internal sealed class SteeringErrors : ResponseEffect
{
    // Echoes of a hundredth of the source's power in all.
    private const double TypicalError = 0.1;

    // Real captures have echoes about as often as coupling, which can imitate them and then turns the bearings.
    private const double ProbabilityInRealCaptures = 0.1;

    // With errors of a fifth of the power, the echoes can be as strong as the direct path at some sensors.
    private const double LimitOfError = 0.45;

    // A fitted array may be known to have larger errors than that.
    private const double LimitOverExpected = 3;

    // Errors nearly that large can hold a whole weaker source, whose place in the fit then goes to a false one.
    private const double SuspectShareOfLimit = 0.85;

    private readonly ParameterGroup errors;
    private readonly double limit;

    public SteeringErrors(EffectContext context)
        : base(context)
    {
        Interval expected = context.Conditions.ResidualError;
        double typical = expected.Max > 0 ? expected.Middle : TypicalError;
        limit = Math.Max(LimitOfError, LimitOverExpected * typical);
        var prior = new ParameterPrior(Mean: 0, typical / Math.Sqrt(2)) { SpreadAdapts = true, MaxStep = 0.5 };
        errors = AddParameters(2 * context.Sensors * context.Sources, prior);
    }

    public override string Name => "faint echoes or steering errors";

    public override double Probability =>
        Context.Conditions switch
        {
            { ResidualError.Max: > 0 } => Expectations.Usual,
            { Mixed: true } => ProbabilityInRealCaptures,
            _ => Context.Expectations.ProbabilityOf(Context.Conditions.Echoes.Max > 0),
        };

    // Its size adapts only over several steps, and where it is passed over, coupling stands in for it.
    public override bool IsForeseeable => false;

    public override void Scale(SceneParameters parameters, int source, SourcePoint point, ComplexColumn response)
    {
        for (int m = 0; m < Context.Sensors; m++)
            response[m] *= FactorOf(parameters, source, m);
    }

    public override void AddSlopes(SceneParameters parameters, ModelSlopes slopes)
    {
        Span<Complex> byColumn = stackalloc Complex[slopes.Model.Columns];
        for (int d = 0; d < Context.Sources; d++)
        {
            byColumn.Clear();
            for (int m = 0; m < Context.Sensors; m++)
            {
                Complex factor = FactorOf(parameters, d, m);
                for (int column = d; column < byColumn.Length; column += Context.Sources)
                    byColumn[column] = Complex.Conjugate(factor) / factor.Power();
                slopes.SelectSensor(m, byColumn);
                slopes.AddSensorFactor(IndexOf(d, m), Complex.One);
                slopes.AddSensorFactor(IndexOf(d, m) + 1, Complex.ImaginaryOne);
            }
        }
    }

    public override double ShareOfLimit(SceneParameters parameters) =>
        Math.Sqrt(2) * parameters.Spreads[errors.Number] / limit;

    public override bool IsSuspect(SceneParameters parameters) =>
        Context.Sources > 1 && ShareOfLimit(parameters) > SuspectShareOfLimit;

    public override FittedEffect Describe(SceneParameters parameters) =>
        new(Name, 100 * Math.Sqrt(2) * parameters.RootMeanSquare(errors), "percent RMS");

    private int IndexOf(int source, int sensor) => errors.First + (2 * ((source * Context.Sensors) + sensor));

    private Complex FactorOf(SceneParameters parameters, int source, int sensor)
    {
        int index = IndexOf(source, sensor);
        return new Complex(1 + parameters.Values[index], parameters.Values[index + 1]);
    }
}

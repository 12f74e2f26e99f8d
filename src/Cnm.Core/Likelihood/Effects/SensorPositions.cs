using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Likelihood.Effects;

/// <summary>Phase centres that are not where the geometry says: along a line, or anywhere in the plane.</summary>
internal sealed class SensorPositions : ResponseEffect
{
    private const double TypicalWavelengths = 0.03;

    // A displacement of this size can turn a phase by 45°.
    private const double LimitWavelengths = 0.125;

    private readonly ParameterGroup displacements;

    // The bearings along which a sensor may be displaced.
    private readonly double[] axes;

    public SensorPositions(EffectContext context)
        : base(context)
    {
        double alongLine = double.DegreesToRadians(context.Array.BroadsideDeg + 90);
        axes = context.Array.IsLinear ? [alongLine] : [0, Math.PI / 2];
        var prior = new ParameterPrior(Mean: 0, TypicalWavelengths) { SpreadAdapts = true };
        displacements = AddParameters(context.Sensors * axes.Length, prior);
    }

    public override string Name => "sensor positions";

    public override Type Prerequisite => typeof(SensorGains);

    public override double Probability => Context.Expectations.ProbabilityOf(Context.Conditions.Imperfections.Max > 0);

    public override void Scale(SceneParameters parameters, int source, SourcePoint point, ComplexColumn response)
    {
        for (int axis = 0; axis < axes.Length; axis++)
        {
            double wavenumber = WavenumberAlong(axis, point);
            Span<double> along = parameters[displacements].Slice(axis * Context.Sensors, Context.Sensors);
            for (int m = 0; m < along.Length; m++)
                response[m] *= ComplexMath.Phasor(wavenumber * along[m]);
        }
    }

    public override void AddSlopes(SceneParameters parameters, ModelSlopes slopes)
    {
        Span<Complex> wavenumbers = stackalloc Complex[slopes.Model.Columns];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            for (int column = 0; column < wavenumbers.Length; column++)
                wavenumbers[column] = WavenumberAlong(axis, slopes.Model.PointOf(parameters, column));
            for (int m = 0; m < Context.Sensors; m++)
            {
                slopes.SelectSensor(m, wavenumbers);
                slopes.AddSensorFactor(displacements.First + (axis * Context.Sensors) + m, Complex.ImaginaryOne);
            }
        }
    }

    public override double ShareOfLimit(SceneParameters parameters) =>
        parameters.Spreads[displacements.Number] / LimitWavelengths;

    public override FittedEffect Describe(SceneParameters parameters) =>
        new(Name, parameters.RootMeanSquare(displacements), "wavelengths RMS");

    private double WavenumberAlong(int axis, SourcePoint point)
    {
        double wavenumber = Math.Tau * Math.Cos(point.Angle - axes[axis]);
        return point.Elevation == 0 ? wavenumber : wavenumber * Math.Cos(point.Elevation);
    }
}

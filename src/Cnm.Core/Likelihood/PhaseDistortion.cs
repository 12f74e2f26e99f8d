using Cnm.Kernels;

namespace Cnm.Likelihood;

/// <summary>
/// How far the phases of a fit's steering vectors lie from the manifold's, whichever effects moved them. Enough
/// distortion turns any vector into any other, and then the bearings mean nothing.
/// </summary>
internal sealed class PhaseDistortion
{
    // Phases with no relation to each other leave about 55° RMS beside the wavefront that suits them best.
    private const double UsualLimitDeg = 45;

    // A small array has so few phases that some wavefront suits them far better. One draw in twenty leaves less than
    // this much for each phase beyond those that a wavefront takes up.
    private const double ChanceDegPerSparePhase = 7.5;
    private const int LeastSparePhases = 2;

    // A fitted array may be known to have larger errors than either.
    private const double LimitOverExpected = 3;

    private readonly CovarianceModel model;
    private readonly ComplexMatrix ideal;
    private readonly double beyondExpectedDeg;

    public PhaseDistortion(CovarianceModel model, Expectations expectations)
    {
        this.model = model;
        ideal = new ComplexMatrix(model.Sensors, 1);
        double expectedDeg = double.RadiansToDegrees(expectations.Conditions.ResidualError.Middle / Math.Sqrt(2));
        beyondExpectedDeg = LimitOverExpected * expectedDeg;
        LimitDeg = Math.Max(UsualLimitDeg, beyondExpectedDeg);
    }

    /// <summary>The most distortion that leaves the bearings a meaning.</summary>
    public double LimitDeg { get; }

    /// <summary>The distortion that receivers with unrelated phases could also have given.</summary>
    public double SuspectDeg(Hypothesis hypothesis) =>
        Math.Max(ChanceDegPerSparePhase * Math.Max(SparePhases(hypothesis), LeastSparePhases), beyondExpectedDeg);

    /// <summary>
    /// The circular standard deviation of the phase errors in the model's last prediction, in degrees.
    /// </summary>
    public double OfFit(SceneParameters parameters)
    {
        if (parameters.Hypothesis.Without(model.Elevations.Bit).EffectBits == 0 || model.Sources == 0)
            return 0;

        double variance = 0;
        for (int d = 0; d < model.Sources; d++)
        {
            model.Manifold.Steer(model.PointOf(parameters, d), ideal[0]);
            double aligned = double.Epsilon;
            for (int m = 0; m < model.Sensors; m++)
                aligned += Math.Sqrt(ideal[m, 0].Power() * model.Steering[m, d].Power());
            variance -= Math.Log(ideal[0].Dot(model.Steering[d]).Power() / (aligned * aligned));
        }

        double shownShare = Math.Max(SparePhases(parameters.Hypothesis), 1) / (double)model.Sensors;
        return double.RadiansToDegrees(Math.Sqrt(Math.Max(variance, 0) / (model.Sources * shownShare)));
    }

    // A wavefront takes up one of the sensors' phases with its own, and one with each of its angles.
    private int SparePhases(Hypothesis hypothesis) => model.Sensors - (model.IsElevated(hypothesis) ? 3 : 2);
}

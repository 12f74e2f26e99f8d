using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Likelihood.Effects;

namespace Cnm.Likelihood;

/// <summary>Reads a finished fit: its sources with their standard errors, and how much it leaves unexplained.</summary>
internal sealed class FitAssessment(
    ModelSlopes slopes,
    Whitening whitening,
    NormalEquations equations,
    SpreadEstimation spreads,
    PhaseDistortion distortion
)
{
    // How many standard deviations above chance a source's own residual must lie to widen its error bar.
    private const double SignificantResidual = 3;

    private readonly CovarianceModel model = slopes.Model;
    private readonly ComplexMatrix residual = new(slopes.Model.Sensors, 1);

    /// <summary>How many decibels the strongest source of the last fit lay above the weakest.</summary>
    public double PowerSpreadDb { get; private set; }

    /// <summary>What the prior on the last fit's elevations adds to its log evidence.</summary>
    public double LogDensityOfElevations { get; private set; }

    public void Assess(SceneFit fit, double snapshots, int fittedParameters)
    {
        AssessMisfit(fit, snapshots, fittedParameters);
        AssessPowers(fit, snapshots);
        LogDensityOfElevations = 0;
        for (int d = 0; d < model.Sources; d++)
            fit.Sources[d] = AssessSource(fit.Parameters, d, snapshots);

        double distortionDeg = distortion.OfFit(fit.Parameters);
        fit.ShareOfLimit = distortionDeg / distortion.LimitDeg;
        fit.HasSuspectEffect = distortionDeg > distortion.SuspectDeg(fit.Hypothesis);
        foreach (Effect effect in model.Effects)
        {
            if (!fit.Hypothesis.HasAny(effect.Bit))
                continue;
            fit.ShareOfLimit = Math.Max(fit.ShareOfLimit, effect.ShareOfLimit(fit.Parameters));
            fit.HasSuspectEffect |= effect.IsSuspect(fit.Parameters);
        }

        fit.HasSuspectEffect |= fit.ShareOfLimit > 1;
    }

    /// <summary>What chance gives for T·‖S − I‖².</summary>
    public double FreedomOf(double snapshots, int fittedParameters)
    {
        // However many parameters there are, they can absorb no more than a matrix of the signals' rank holds.
        int sensors = model.Sensors;
        double rank = Math.Min(snapshots, model.Sources);
        double absorbable = (2 * sensors * rank) - (rank * rank) + sensors;
        return Math.Max((sensors * sensors) - Math.Min(fittedParameters, absorbable), sensors);
    }

    private FoundSource AssessSource(SceneParameters parameters, int source, double snapshots)
    {
        SourcePoint point = model.PointOf(parameters, source);
        double inflation = VarianceInflation(source, snapshots);
        double stdDeg = double.RadiansToDegrees(StdOf(parameters, model.Angles.First + source, inflation));
        stdDeg = double.Hypot(stdDeg, model.LeastStdDeg(parameters, source));
        var found = new FoundSource(point.AngleDeg, stdDeg, point.InverseRange);
        if (!model.IsElevated(parameters.Hypothesis))
            return found;

        Elevations elevations = model.Elevations;
        int parameter = elevations.Parameters.First + source;
        double value = parameters.Values[parameter];
        LogDensityOfElevations += elevations.LogDensity(value, Math.Sqrt(equations.VarianceOf(parameter)));
        return found with
        {
            StdDeg = Math.Min(stdDeg, FoundSource.StdOfAnyBearingDeg),
            ElevationDeg = point.Direction.ElevationDeg,
            ElevationStdDeg = elevations.StdDeg(value, StdOf(parameters, parameter, inflation)),
        };
    }

    private double StdOf(SceneParameters parameters, int parameter, double inflation)
    {
        double variance = equations.VarianceOf(parameter) + spreads.VarianceFromUnknownSpreads(parameters, parameter);
        return Math.Sqrt(variance * inflation);
    }

    private void AssessMisfit(SceneFit fit, double snapshots, int fittedParameters)
    {
        double freedom = FreedomOf(snapshots, fittedParameters);
        double chanceVariance = 2 * freedom * (1 + (2 * model.Sensors / snapshots));
        fit.ExcessResidual = equations.SquaredResidual - freedom;
        fit.Misfit = equations.SquaredResidual / freedom;
        fit.Surprise = fit.ExcessResidual / Math.Sqrt(chanceVariance);
    }

    private void AssessPowers(SceneFit fit, double snapshots)
    {
        double weakest = double.PositiveInfinity;
        double strongest = double.Epsilon;
        fit.LeastSignificance = double.PositiveInfinity;
        for (int d = 0; d < model.Sources; d++)
        {
            double power = double.Epsilon;
            for (int waveform = 0; waveform < model.Waveforms; waveform++)
                power += model.Factor[d, waveform].Power();
            weakest = Math.Min(weakest, power);
            strongest = Math.Max(strongest, power);

            double significance = power * slopes.WhitenedSteering(d).NormSquared() * Math.Sqrt(snapshots);
            if (significance < fit.LeastSignificance)
            {
                fit.FaintestSource = d;
                fit.LeastSignificance = significance;
            }
        }

        PowerSpreadDb = 10 * (Math.Log10(strongest) - Math.Log10(weakest));
    }

    // A sandwich estimate. A bearing's error is a projection of (S − I)·W·a, so that vector's size is its real noise.
    private double VarianceInflation(int source, double snapshots)
    {
        ComplexColumn steering = slopes.WhitenedSteering(source);
        residual[0].SetProduct(whitening.Whitened, steering);
        residual[0].Add(steering, -1);
        double freedom = model.Sensors - 1;
        double inflation = snapshots * residual[0].NormSquared() / (steering.NormSquared() * freedom);
        return inflation > 1 + (SignificantResidual / Math.Sqrt(freedom)) ? inflation : 1;
    }
}

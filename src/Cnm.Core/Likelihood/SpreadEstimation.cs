using System.Numerics.Tensors;

namespace Cnm.Likelihood;

/// <summary>
/// Estimates how large each effect is in a scene, as the spread of its parameters' prior that has the most evidence
/// (MacKay, Bayesian Interpolation, 1992). The spread has a log-normal prior about the effect's typical size.
/// </summary>
internal sealed class SpreadEstimation(ParameterLayout layout, ActiveParameters active, NormalEquations equations)
{
    // The variance of the spread's logarithm: a typical size is right to a factor of about three.
    private const double LogSpreadVariance = 1;
    private const int NewtonSteps = 4;

    // Student's t with γ degrees of freedom has its 95% point where a Gaussian of 1 + 2.4/γ times the variance has,
    // and the logarithm of such a spread has a variance of about 1/2γ.
    private const double StudentWidening = 4.8;

    private readonly double[] proposed = new double[layout.GroupCount];
    private readonly double[] logSpreadVariances = new double[layout.GroupCount];
    private readonly double[] covariances = new double[layout.Length];

    /// <summary>How many of the effects' parameters the data determine, rather than their priors.</summary>
    public double Determined { get; private set; }

    /// <summary>What the priors' normalisation and the spreads' own prior add to the log evidence.</summary>
    public double LogDensity { get; private set; }

    /// <summary>How much the proposed spreads would gain, in nats.</summary>
    public double PredictedGain { get; private set; }

    /// <summary>Proposes spreads for where the equations' step leads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(SceneParameters parameters)
    {
        Determined = 0;
        LogDensity = active.LogNormalisation(parameters);
        PredictedGain = 0;
        foreach (ParameterGroup group in active.Groups)
        {
            double spread = parameters.Spreads[group.Number];
            proposed[group.Number] = group.Prior.SpreadAdapts ? Propose(parameters, group, spread) : spread;
        }
    }

    public void Apply(SceneParameters parameters)
    {
        foreach (ParameterGroup group in active.Groups)
            parameters.Spreads[group.Number] = proposed[group.Number];
    }

    /// <summary>
    /// What a parameter's variance lacks, since the spreads that it rests on come from a few numbers.
    /// </summary>
    public double VarianceFromUnknownSpreads(SceneParameters parameters, int parameter)
    {
        if (Determined == 0)
            return 0;

        equations.WriteCovariances(parameter, covariances);
        double variance = 0;
        foreach (ParameterGroup group in active.Groups)
        {
            if (!group.Prior.SpreadAdapts)
                continue;

            // The part of the variance that is proportional to this group's own.
            ReadOnlySpan<double> own = covariances.AsSpan(active.RowOf(group.First), group.Count);
            double part = TensorPrimitives.SumOfSquares(own) / Math.Pow(parameters.Spreads[group.Number], 2);
            variance += part * StudentWidening * logSpreadVariances[group.Number];
        }

        return variance;
    }

    private static double LogPosterior(double logRatio, double squares, double determined) =>
        -(squares * Math.Exp(-2 * logRatio) / 2) - (determined * logRatio) + LogPrior(logRatio);

    private static double LogPrior(double logRatio) => -logRatio * logRatio / (2 * LogSpreadVariance);

    // Squares and spreads are taken relative to the typical size.
    private double Propose(SceneParameters parameters, ParameterGroup group, double spread)
    {
        ParameterPrior prior = group.Prior;
        double squares = 0;
        double determined = 0;
        for (int parameter = group.First; parameter < group.First + group.Count; parameter++)
        {
            double step = Math.Clamp(equations.StepOf(parameter), -prior.MaxStep, prior.MaxStep);
            double next = Math.Clamp(parameters.Values[parameter] + step, prior.Min, prior.Max);
            double deviation = (next - prior.Mean) / prior.Spread;
            squares += deviation * deviation;
            determined += 1 - (equations.VarianceOf(parameter) / (spread * spread));
        }

        double current = Math.Log(spread / prior.Spread);
        double best = current;
        for (int i = 0; i < NewtonSteps; i++)
        {
            double pull = squares * Math.Exp(-2 * best);
            double slope = pull - determined - (best / LogSpreadVariance);
            best += Math.Clamp(slope / ((2 * pull) + (1 / LogSpreadVariance)), -1, 1);
        }

        Determined += determined;
        logSpreadVariances[group.Number] = 1 / ((2 * determined) + (1 / LogSpreadVariance));
        LogDensity += LogPrior(current) + (Math.Log(logSpreadVariances[group.Number] / LogSpreadVariance) / 2);
        PredictedGain += Math.Max(
            LogPosterior(best, squares, determined) - LogPosterior(current, squares, determined),
            0
        );
        return prior.Spread * Math.Exp(best);
    }
}

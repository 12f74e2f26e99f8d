using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Likelihood;

/// <summary>How near to its optimum a fit begins.</summary>
internal enum StartKind
{
    /// <summary>From a fit that explains the scene, where the quadratic model can be trusted at once.</summary>
    Close,

    /// <summary>From a fit that does not.</summary>
    Far,

    /// <summary>
    /// From proposed angles. The noise keeps its power for one step, or it would swell to cover their error.
    /// </summary>
    Proposed,
}

/// <summary>
/// Fits one hypothesis: Gauss-Newton steps on the stochastic likelihood (Ottersten, Viberg, Stoica and Nehorai, 1993)
/// and the priors, then Laplace's approximation of the evidence.
/// </summary>
internal sealed class FisherScoring
{
    private const int MaxSteps = 30;
    private const int MaxShortenings = 5;
    private const double Shortening = 0.4;

    // A predicted gain this small, in nats, leaves the angles a fraction of a standard error off before the last step.
    private const double SettledGain = 0.1;

    // The quadratic model underestimates what is left to gain: by up to this factor near the optimum, and by any
    // factor in the first steps from afar or while the noise power is still falling.
    private const double PredictedGainMargin = 2;
    private const int GraceSteps = 2;
    private const double FallingNoise = -0.2;

    // A fit has joined another once each source is within this many standard errors, and this share of a beam.
    private const double JoinedStds = 2;
    private const double JoinedBeams = 1 / 8.0;

    // A linear step could take a power below zero.
    private const double LeastPowerRatio = 0.1;

    private readonly CovarianceModel model;
    private readonly HypothesisSpace space;
    private readonly ScanGrid reach;
    private readonly double beamwidthDeg;
    private readonly ActiveParameters active;
    private readonly NormalEquations equations;
    private readonly SpreadEstimation spreads;
    private readonly FitAssessment assessment;
    private readonly SceneParameters trial;

    public FisherScoring(CovarianceModel model, HypothesisSpace space, ScanGrid reach)
    {
        this.model = model;
        this.space = space;
        this.reach = reach;
        beamwidthDeg = model.Manifold.Array.BeamwidthDeg;
        Whitening = new Whitening(model);
        active = new ActiveParameters(model);
        var slopes = new ModelSlopes(model, Whitening, active);
        equations = new NormalEquations(slopes, active);
        spreads = new SpreadEstimation(model.Layout, active, equations);
        var distortion = new PhaseDistortion(model, space.Expectations);
        assessment = new FitAssessment(slopes, Whitening, equations, spreads, distortion);
        trial = new SceneParameters(model.Layout);
    }

    public Whitening Whitening { get; }

    /// <summary>
    /// Improves a fit's parameters in place. It gives up, with an evidence of −∞, once the evidence to beat is out of
    /// reach, or once its sources have joined those of a finished fit of the same hypothesis, its twin.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(
        ComplexMatrix covariance,
        double snapshots,
        SceneFit fit,
        StartKind start,
        double evidenceToBeat,
        SceneFit? twin = null
    )
    {
        SceneParameters parameters = fit.Parameters;
        fit.LogEvidence = double.NegativeInfinity;
        active.Select(parameters.Hypothesis);
        double logPrior = space.LogProbability(parameters.Hypothesis);
        double cost = Cost(parameters, covariance, snapshots);
        double absorbedNoise = AbsorbedNoise(snapshots, determined: 0);
        for (int steps = 0; double.IsFinite(cost); steps++)
        {
            bool holdNoise = start == StartKind.Proposed && steps == 0;
            equations.Solve(parameters, snapshots, absorbedNoise, holdNoise);
            spreads.Propose(parameters);
            double evidence =
                logPrior - cost - active.Penalty(parameters) + spreads.LogDensity - (equations.LogDeterminant / 2);
            double predictedGain = equations.PredictedGain + spreads.PredictedGain;
            if (!double.IsFinite(evidence + predictedGain))
                return;

            bool isEarly = start != StartKind.Close && steps < GraceSteps;
            bool mayAbandon = !isEarly && equations.StepOf(model.LogNoise.First) > FallingNoise;
            if (mayAbandon && evidence + (PredictedGainMargin * predictedGain) < evidenceToBeat)
                return;

            bool converged = !holdNoise && predictedGain < SettledGain;
            if (converged)
            {
                Move(parameters, parameters, LongestFraction(parameters));
                Conclude(fit, snapshots, evidence + predictedGain);
                return;
            }

            if (steps == MaxSteps || !Descend(parameters, covariance, snapshots, absorbedNoise, ref cost))
            {
                Conclude(fit, snapshots, evidence);
                return;
            }

            if (twin is not null && HasJoined(parameters, twin))
                return;

            spreads.Apply(parameters);
            absorbedNoise = AbsorbedNoise(snapshots, spreads.Determined);
        }
    }

    /// <summary>What a fit from some parameters promises, or null if it cannot be made.</summary>
    /// <param name="covariance">The scene's covariance.</param>
    /// <param name="snapshots">How many independent snapshots it is worth.</param>
    /// <param name="parameters">Where the fit would begin.</param>
    /// <param name="parentExcess">The misfit beyond chance that is to be explained.</param>
    public Forecast? Foresee(
        ComplexMatrix covariance,
        double snapshots,
        SceneParameters parameters,
        double parentExcess
    )
    {
        active.Select(parameters.Hypothesis);
        double cost = Cost(parameters, covariance, snapshots);
        if (!double.IsFinite(cost))
            return null;

        equations.Solve(parameters, snapshots, AbsorbedNoise(snapshots, determined: 0), holdNoise: false);
        double logPrior = space.LogProbability(parameters.Hypothesis) + active.LogNormalisation(parameters);
        double evidence = logPrior - cost - active.Penalty(parameters) - (equations.LogDeterminant / 2);
        double left = equations.SquaredResidual - (2 * equations.PredictedGain);
        double excess = left - assessment.FreedomOf(snapshots, active.Count);
        var forecast = new Forecast(parameters.Hypothesis, evidence + equations.PredictedGain, excess / parentExcess);
        return double.IsFinite(forecast.LogEvidence) ? forecast : null;
    }

    /// <summary>The negative log-likelihood, which leaves the model and the whitening at these parameters.</summary>
    public double Cost(SceneParameters parameters, ComplexMatrix covariance, double snapshots)
    {
        model.Predict(parameters);
        return snapshots * Whitening.Compare(covariance);
    }

    private bool HasJoined(SceneParameters parameters, SceneFit twin)
    {
        Span<FoundSource> sources = stackalloc FoundSource[model.Sources];
        for (int d = 0; d < sources.Length; d++)
            sources[d] = FoundSource.At(model.PointOf(parameters, d).Direction);

        FoundSource.Align(sources, twin.Sources);
        for (int d = 0; d < sources.Length; d++)
        {
            double sameDeg = Math.Min(JoinedStds * twin.Sources[d].ArcStdDeg, JoinedBeams * beamwidthDeg);
            if (sources[d].Direction.AngleToDeg(twin.Sources[d].Direction) > sameDeg)
                return false;
        }

        return true;
    }

    // Each determined parameter absorbs some noise, and the restricted likelihood gives that back. It matters in short
    // records.
    private double AbsorbedNoise(double snapshots, double determined) =>
        Math.Min(model.Sources + determined, snapshots * (model.Sensors - model.Sources)) / 2;

    private bool Descend(
        SceneParameters parameters,
        ComplexMatrix covariance,
        double snapshots,
        double absorbedNoise,
        ref double cost
    )
    {
        int noise = model.LogNoise.First;
        double toBeat = cost + active.Penalty(parameters);
        double fraction = LongestFraction(parameters);
        trial.CopyFrom(parameters);
        for (int shortenings = 0; shortenings <= MaxShortenings; shortenings++)
        {
            Move(parameters, trial, fraction);
            double trialCost = Cost(trial, covariance, snapshots);
            double restored = absorbedNoise * (trial.Values[noise] - parameters.Values[noise]);
            if (trialCost + active.Penalty(trial) - restored < toBeat)
            {
                parameters.CopyFrom(trial);
                cost = trialCost;
                return true;
            }

            fraction *= Shortening;
        }

        Cost(parameters, covariance, snapshots);
        return false;
    }

    // The share of the step that keeps every parameter within its longest step.
    private double LongestFraction(SceneParameters parameters)
    {
        bool isElevated = model.IsElevated(parameters.Hypothesis);
        double excess = 1;
        foreach (ParameterGroup group in active.Groups)
        {
            bool turnsOnSphere = isElevated && group.Number == model.Angles.Number;
            for (int i = 0; i < group.Count; i++)
            {
                double length = Math.Abs(equations.StepOf(group.First + i));
                if (turnsOnSphere)
                    length *= model.Elevations.ArcPerBearing(parameters, i);
                excess = Math.Max(excess, length / group.Prior.MaxStep);
            }
        }

        return 1 / excess;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(SceneParameters from, SceneParameters to, double fraction)
    {
        bool isElevated = model.IsElevated(from.Hypothesis);
        foreach (ParameterGroup group in active.Groups)
        {
            bool isDirection =
                group.Number == model.Angles.Number || group.Number == model.Elevations.Parameters.Number;
            if (isElevated && isDirection)
                continue;

            ParameterPrior prior = group.Prior;
            for (int parameter = group.First; parameter < group.First + group.Count; parameter++)
            {
                double step = fraction * equations.StepOf(parameter);
                if (prior.IsLogarithm)
                    step = Math.Log(Math.Max(1 + step, LeastPowerRatio));
                to.Values[parameter] = Math.Clamp(from.Values[parameter] + step, prior.Min, prior.Max);
            }
        }

        if (isElevated)
        {
            MoveOnSphere(from, to, fraction);
            return;
        }

        foreach (ref double angle in to[model.Angles])
            angle = double.DegreesToRadians(reach.Clamp(double.RadiansToDegrees(angle)));
    }

    private void MoveOnSphere(SceneParameters from, SceneParameters to, double fraction)
    {
        for (int d = 0; d < model.Sources; d++)
        {
            int bearing = model.Angles.First + d;
            int elevation = model.Elevations.Parameters.First + d;
            double turn = fraction * equations.StepOf(bearing);
            double rise = fraction * equations.StepOf(elevation);
            (to.Values[bearing], to.Values[elevation]) = model.Elevations.Step(
                from.Values[bearing],
                from.Values[elevation],
                turn,
                rise
            );
        }
    }

    private void Conclude(SceneFit fit, double snapshots, double evidence)
    {
        assessment.Assess(fit, snapshots, active.Count);

        // At a line's very end the information vanishes, which Laplace's approximation would take for a broad and
        // probable peak. It is counted as one degree wide.
        foreach (FoundSource source in fit.Sources)
        {
            if (reach.IsAtEdge(source.AngleDeg))
                evidence -= Math.Log(Math.Max(source.SidewaysStdDeg, 1));
        }

        evidence += assessment.LogDensityOfElevations;
        double logEvidence = evidence + space.Expectations.LogOddsOf(fit.Sources, assessment.PowerSpreadDb);
        fit.LogEvidence = double.IsNaN(logEvidence) ? double.NegativeInfinity : logEvidence;
    }
}

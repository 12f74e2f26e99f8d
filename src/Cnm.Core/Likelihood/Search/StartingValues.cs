using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Likelihood.Effects;
using Cnm.Signals;

namespace Cnm.Likelihood.Search;

/// <summary>Sets the parameters from which a fit begins.</summary>
internal sealed class StartingValues(CovarianceModel model, FisherScoring scoring, NarrowbandMle planeWaves)
{
    private const double LeastNoise = 1e-10;

    // Even a scene of noise alone starts with this share of its power in the sources, or they would have no gradient.
    private const double LeastSignalShare = 0.05;

    private readonly ComplexMatrix powers = new(model.Sources, model.Sources);
    private readonly ComplexMatrix whitenedSteering = new(model.Sensors, model.Sources + 1);
    private double noiseEigenvalue;

    public void Observe(SceneStatistics scene)
    {
        double sum = 0;
        for (int k = model.Sources; k < model.Sensors; k++)
            sum += scene.Eigen.Values[k];
        noiseEigenvalue = Math.Max(sum / (model.Sensors - model.Sources), LeastNoise);
        model.UnitAmplitude = Math.Sqrt(Math.Max(1 - noiseEigenvalue, LeastSignalShare) / Math.Max(model.Sources, 1));
    }

    public void FromProposal(
        SceneStatistics scene,
        Hypothesis hypothesis,
        ReadOnlySpan<FoundSource> proposed,
        SceneParameters parameters
    )
    {
        parameters.Hypothesis = hypothesis;
        parameters.Reset(model.Angles);
        for (int d = 0; d < proposed.Length; d++)
            parameters[model.Angles][d] = double.DegreesToRadians(proposed[d].AngleDeg);
        foreach (Effect effect in model.Effects)
        {
            if (hypothesis.HasAny(effect.Bit))
                effect.StartFresh(parameters, scene, proposed);
        }

        // Until the effects have been fitted, what they explain is noise. So is all that a very short record leaves.
        bool trustsEigenvalues =
            hypothesis.Without(model.Elevations.Bit).EffectBits == 0 && scene.Snapshots > model.Sources;
        double leftOver = trustsEigenvalues ? 0 : planeWaves.NoiseLeftBy(scene, proposed);
        parameters.Reset(model.LogNoise);
        parameters[model.LogNoise][0] = Math.Log(Math.Max(noiseEigenvalue, leftOver));

        powers.SetIdentity();
        model.CovarianceOf(hypothesis.Powers).Approximate(powers, parameters);
        if (hypothesis.Powers != SourcePowers.Equal)
            EstimatePowers(scene, parameters);
    }

    /// <summary>Starts where another fit ended, with each new effect at nothing.</summary>
    public void FromFit(
        SceneStatistics scene,
        SceneParameters parent,
        Hypothesis hypothesis,
        SceneParameters parameters
    )
    {
        parameters.CopyFrom(parent);
        parameters.Hypothesis = hypothesis;
        foreach (Effect effect in model.Effects)
        {
            if (hypothesis.HasAny(effect.Bit) && !parent.Hypothesis.HasAny(effect.Bit))
                effect.StartAbsent(parameters, scene);
        }

        if (hypothesis.Powers == parent.Hypothesis.Powers)
            return;

        SourceCovariance form = model.CovarianceOf(parent.Hypothesis.Powers);
        form.WriteFactor(parent, model.Factor);
        powers.Clear();
        for (int waveform = 0; waveform < form.Waveforms; waveform++)
            powers.AddOuter(model.Factor[waveform], model.Factor[waveform]);
        model.CovarianceOf(hypothesis.Powers).Approximate(powers, parameters);
    }

    // The covariance of the waveforms that a Wiener filter recovers. Coherent or very unequal sources are too far from
    // equal and independent ones for a fit to get there without losing its angles.
    private void EstimatePowers(SceneStatistics scene, SceneParameters parameters)
    {
        SourcePowers form = parameters.Hypothesis.Powers;
        if (double.IsNaN(scoring.Cost(parameters, scene.Covariance, 1)))
            return;

        ComplexColumn filtered = whitenedSteering[model.Sources];
        for (int d = 0; d < model.Sources; d++)
        {
            whitenedSteering[d].SetProduct(scoring.Whitening.Whitener, model.Steering[d]);
            filtered.SetProduct(scoring.Whitening.Whitened, whitenedSteering[d]);
            for (int e = 0; e <= d; e++)
            {
                powers[e, d] = whitenedSteering[e].Dot(filtered);
                powers[d, e] = Complex.Conjugate(powers[e, d]);
            }
        }

        // The filter shrinks a source that it cannot tell from noise or from a neighbour. This undoes that.
        for (int d = 0; d < model.Sources; d++)
        {
            double gain = 1 / Math.Sqrt(whitenedSteering[d].NormSquared());
            powers[d].Set(powers[d], gain);
            for (int e = 0; e < model.Sources; e++)
                powers[d, e] *= gain;
        }

        model.CovarianceOf(form).Approximate(powers, parameters);
    }
}

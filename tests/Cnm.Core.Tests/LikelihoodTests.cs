using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Likelihood;
using Cnm.Likelihood.Effects;
using Cnm.Signals;
using MathNet.Numerics.LinearAlgebra;
using static Cnm.Testing.Scenes;

namespace Cnm.Tests;

public class LikelihoodTests
{
    private static readonly SensorArray Circle = SensorArray.Circular(5, 0.45);

    /// <summary>
    /// Each effect alone, and all at once under each form of the powers. A new effect joins by itself.
    /// </summary>
    public static TheoryData<int, ulong> Hypotheses()
    {
        Effect[] effects = ModelOf(Circle).Effects;
        ulong all = effects.Aggregate(0UL, (bits, effect) => bits | effect.Bit);
        var hypotheses = new TheoryData<int, ulong>();
        foreach (Effect effect in effects)
        {
            Effect prerequisite = Array.Find(effects, other => other.GetType() == effect.Prerequisite);
            hypotheses.Add((int)SourcePowers.Unequal, effect.Bit | (prerequisite?.Bit ?? 0));
        }
        foreach (SourcePowers powers in Enum.GetValues<SourcePowers>())
            hypotheses.Add((int)powers, all);
        return hypotheses;
    }

    [Theory]
    [MemberData(nameof(Hypotheses))]
    public void Gradient_of_every_parameter_equals_a_finite_difference(int powers, ulong effects)
    {
        const double Step = 1e-7;
        const int Stride = 128;
        CovarianceModel model = ModelOf(Circle);
        var active = new ActiveParameters(model);
        SceneParameters parameters = RandomParameters(model, active, new Hypothesis((SourcePowers)powers, effects));
        ComplexMatrix covariance = CovarianceOf(PlaneWaves(Circle, [-40, 70], snrDb: 3));
        var whitening = new Whitening(model);
        var gram = new double[Stride * Stride];

        double cost = Cost();
        new ModelSlopes(model, whitening, active).WriteGram(parameters, gram, Stride);

        foreach (ParameterGroup group in active.Groups)
        {
            for (int index = group.First; index < group.First + group.Count; index++)
            {
                parameters.Values[index] += Step;
                double slope = (Cost() - cost) / Step;
                parameters.Values[index] -= Step;
                double gradient = gram[(active.Count * Stride) + active.RowOf(index)];
                Assert.Equal(slope, -gradient, 1e-4 + (5e-3 * Math.Abs(slope)));
            }
        }

        double Cost()
        {
            model.Predict(parameters);
            return whitening.Compare(covariance);
        }
    }

    [Theory]
    [MemberData(nameof(Hypotheses))]
    public void Cost_is_the_Gaussian_likelihood_of_the_predicted_covariance(int powers, ulong effects)
    {
        CovarianceModel model = ModelOf(Circle);
        var hypothesis = new Hypothesis((SourcePowers)powers, effects);
        ComplexMatrix covariance = CovarianceOf(PlaneWaves(Circle, [-40, 70], snrDb: 3));

        model.Predict(RandomParameters(model, new ActiveParameters(model), hypothesis));
        double cost = new Whitening(model).Compare(covariance);

        Matrix<Complex> waves = model.Waves.ToMathNet(model.WaveCount);
        Matrix<Complex> predicted = waves.ConjugateTransposeAndMultiply(waves) + model.Noise.ToMathNet();
        double expected = Math.Log(predicted.Determinant().Real) + predicted.Solve(covariance.ToMathNet()).Trace().Real;
        Assert.Equal(expected, cost, 1e-9);
    }

    [Fact]
    public void Error_bar_of_one_source_is_the_closed_form_bound()
    {
        const double Snr = 100;
        const double Sensors = 8;
        const int Count = 2000;
        var estimator = new DoaEstimator(new EstimatorOptions { Array = Ula8, Method = DoaMethod.Likelihood });

        DoaEstimate estimate = estimator.Estimate(PlaneWaves(Ula8, [30], 20, Count), 1);

        double phaseVariance = 6 * (1 + (1 / (Sensors * Snr))) / (Count * Snr * Sensors * ((Sensors * Sensors) - 1));
        double boundDeg = double.RadiansToDegrees(Math.Sqrt(phaseVariance) / (Math.PI * double.CosPi(1 / 6.0)));
        Assert.Equal(1, estimate.StdDeg[0] / boundDeg, 0.05);
        Assert.Equal(30, estimate.AnglesDeg[0], 3 * estimate.StdDeg[0]);
    }

    private static CovarianceModel ModelOf(SensorArray array)
    {
        var expectations = new Expectations(array, new Conditions())
        {
            Sphere = SphereGrid.For(array, Sky.Of(array, array.View)),
        };
        return new CovarianceModel(new NominalManifold(array), expectations, sources: 2) { UnitAmplitude = 0.6 };
    }

    private static ComplexMatrix CovarianceOf(Snapshots scene)
    {
        var statistics = new SceneStatistics(scene.Sensors);
        statistics.Observe(scene.Samples.Span);
        return statistics.Covariance;
    }

    // Every parameter lies a little above its prior's mean.
    private static SceneParameters RandomParameters(
        CovarianceModel model,
        ActiveParameters active,
        Hypothesis hypothesis
    )
    {
        var random = new Random(1);
        var parameters = new SceneParameters(model.Layout) { Hypothesis = hypothesis };
        active.Select(hypothesis);
        foreach (ParameterGroup group in active.Groups)
        {
            foreach (ref double value in parameters[group])
                value = group.Prior.Mean + (Math.Min(group.Prior.Spread, 0.5) * (0.2 + random.NextDouble()));
        }

        return parameters;
    }
}

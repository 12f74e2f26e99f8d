using static Cnm.Testing.Scenes;

namespace Cnm.Core.Tests;

public class SeparationTests
{
    private const int Length = 200;

    [Theory]
    [InlineData("ula:8", null, new double[] { -20, -5, 10 }, 25)]
    [InlineData("ula:8", DoaMethod.Music, new double[] { -40, 0, 25 }, 25)]
    [InlineData("uca:5:0.4", null, new double[] { -100, 30 }, 23)]
    public void Signals_come_apart_on_an_array_with_gain_errors(
        string spec,
        DoaMethod? method,
        double[] anglesDeg,
        double leastSinrDb
    )
    {
        var array = SensorArray.Parse(spec);
        SourceSeparator separator = SeparatorFor(array, method);
        List<double> sinrsDb = [];
        for (int seed = 0; seed < 7; seed++)
        {
            Mixture mixture = Mix(array, anglesDeg, seed);
            SeparatedSources separated = separator.Separate(mixture.Scene, anglesDeg.Length);
            sinrsDb.AddRange(mixture.AtFirstSensor.Zip(separated.Signals, SinrDb));
        }

        Assert.InRange(sinrsDb.Order().ElementAt(sinrsDb.Count / 2), leastSinrDb, 40);
    }

    [Fact]
    public void A_dead_first_channel_leaves_the_signals_as_it_would_have_received_them()
    {
        Mixture mixture = Mix(Ula8, [-30, 20], seed: 1, gainError: 0);
        Snapshots scene = mixture.Scene.Changed((m, _, sample) => m == 0 ? Complex32.Zero : sample);

        SeparatedSources separated = SeparatorFor(Ula8).Separate(scene, 2);

        Assert.All(mixture.AtFirstSensor.Zip(separated.Signals, SinrDb), sinrDb => Assert.InRange(sinrDb, 24, 40));
        Assert.Contains("dead", Assert.Single(separated.Estimate.Warnings));
    }

    [Fact]
    public void A_source_that_was_not_asked_for_is_nulled_too()
    {
        // The other lies in the first sidelobe, where delay and sum would leave it only 13 dB down.
        Mixture mixture = Mix(Ula8, [-30, -8], seed: 2, gainError: 0);
        var options = new EstimatorOptions
        {
            Array = Ula8,
            Method = DoaMethod.Music,
            View = new AngleRange(-40, -20),
        };

        SeparatedSources separated = new SourceSeparator(new DoaEstimator(options)).Separate(mixture.Scene, 1);

        Assert.InRange(SinrDb(mixture.AtFirstSensor[0], separated.Signals[0]), 18, 40);
    }

    [Theory]
    [InlineData(new double[] { 10, 11 }, false, "too close")]
    [InlineData(new double[] { -20, 30 }, true, "same signal")]
    public void Sources_that_cannot_be_told_apart_get_a_warning(double[] anglesDeg, bool coherent, string cause)
    {
        Snapshots scene = PlaneWaves(Ula8, anglesDeg, snrDb: 12, snapshots: 2000, coherent: coherent);

        SeparatedSources separated = SeparatorFor(Ula8).Separate(scene, 2);

        Assert.Contains(separated.Estimate.Warnings, warning => warning.Contains(cause));
    }

    [Fact]
    public void Noise_has_no_signals() => Assert.Empty(SeparatorFor(Ula8).Separate(PlaneWaves(Ula8, [])).Signals);

    [Fact]
    public void A_covariance_and_wideband_sources_are_refused()
    {
        var covariance = Snapshots.FromCovariance(2, [2, 1, 1, 2], count: 100);

        AssertRefused("covariance", () => SeparatorFor(SensorArray.Linear(2)).Separate(covariance, 1));
        AssertRefused("one carrier", () => SeparatorFor(Ula8, DoaMethod.WidebandMle));
    }

    private static SourceSeparator SeparatorFor(SensorArray array, DoaMethod? method = null) =>
        new(new DoaEstimator(new EstimatorOptions { Array = array, Method = method }));

    /// <summary>No scale or phase is fitted, so an error in either counts against the signal.</summary>
    private static double SinrDb(Complex[] truth, ReadOnlyMemory<Complex32> found)
    {
        double signal = truth.Sum(sample => Math.Pow(sample.Magnitude, 2));
        double error = truth.Zip(found.ToArray(), (a, b) => Math.Pow((a - b.ToComplex()).Magnitude, 2)).Sum();
        return 10 * Math.Log10(signal / error);
    }

    /// <summary>Gaussian sources at 20 dB.</summary>
    private static Mixture Mix(SensorArray array, double[] anglesDeg, int seed, double gainError = 0.2)
    {
        var random = new Random(seed);
        Complex[] gains = [.. array.Positions.Select(_ => 1 + (gainError * random.Gaussian()))];
        Complex[][] signals =
        [
            .. anglesDeg.Select(_ => Enumerable.Range(0, Length).Select(_ => 10 * random.Gaussian()).ToArray()),
        ];
        Snapshots noise = PlaneWaves(array, [], snapshots: Length, seed: seed + 100);
        Snapshots scene = noise.Changed(
            (m, t, sample) =>
                signals.Index().Aggregate(sample, (sum, source) => sum + (Complex32)At(m, source.Index)[t])
        );
        return new Mixture(scene, [.. Enumerable.Range(0, anglesDeg.Length).Select(d => At(0, d))]);

        Complex[] At(int sensor, int source)
        {
            Complex response = gains[sensor] * Response(array.Positions[sensor], anglesDeg[source]);
            return Array.ConvertAll(signals[source], sample => response * sample);
        }
    }

    private sealed record Mixture(Snapshots Scene, Complex[][] AtFirstSensor);
}

using Cnm.Geometry;
using Cnm.Scoring;
using Cnm.Simulation;

namespace Cnm.Tests;

public class BoundTests
{
    private const string Scattered = "xyz:0,0;0.4,0.1;-0.2,0.5;0.3,-0.45;-0.5,-0.2;0.9,0.6";
    private const string Solid = "xyz:0,0,0;0.4,0.1,0.3;-0.2,0.5,-0.2;0.3,-0.45,0.1;-0.5,-0.2,0.5;0.9,0.6,-0.3";
    private const string Nested = "xyz:0,0;0.5,0;1,0;1.5,0;3.5,0;5.5,0";

    public static TheoryData<string, string> Cases =>
        new()
        {
            { "ula:8", "snr=0" },
            { "ula:8", "colored-noise=0.8 power-spread=10" },
            { "ula:8", "imperfections=1" },
            { "ula:6", "imperfections=1.5 near-field=8" },
            { "ula:6", "gain-error=0.15" },
            { "ula:6", "residual-error=0.05" },
            { "ula:6", "snr=-5 noise-spread=12" },
            { Scattered, "imperfections=1 colored-noise=0.7" },
            { Scattered, "imperfections=0.5 colored-noise=0.5 gain-error=0.1 noise-spread=6 residual-error=0.02" },
            { "ura:3x3", "elevation=20:70" },
            { "ura:3x3", "elevation=20:70 gain-error=0.2" },
            { Scattered, "elevation=10:80 imperfections=1 colored-noise=0.5" },
            { Solid, "elevation=-90:90 near-field=8 residual-error=0.02 noise-spread=6" },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Each_bound_is_that_of_a_numerical_Fisher_matrix(string spec, string settings)
    {
        SceneTruth truth = Draw(spec, settings).Truth;

        AssertBound(new PlainFisher(truth).WithUnknownCorrelations(), Bound.Crb, truth);
        AssertBound(new PlainFisher(truth), Bound.CrbUncorrelated, truth);
        AssertBound(new PlainFisher(truth).WithRandomErrors(), Bound.CrbHybrid, truth);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void With_correlated_sources_no_bound_takes_them_for_uncorrelated(string spec, string settings)
    {
        SceneTruth truth = Draw(spec, $"{settings} correlated=0.6").Truth;

        AssertBound(new PlainFisher(truth).WithUnknownCorrelations(), Bound.Crb, truth);
        AssertBound(new PlainFisher(truth).WithUnknownCorrelations().WithRandomErrors(), Bound.CrbHybrid, truth);
        Assert.Equal(double.NaN, BoundOf(Bound.CrbUncorrelated, truth));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_simulated_samples_have_the_covariance_that_the_bounds_are_for(string spec, string settings)
    {
        SceneGenerator generator = Draw(spec, $"{settings} correlated=0.6 snapshots=20000");

        var scene = new Snapshots(generator.Truth.Array.Sensors, generator.Samples.ToArray());
        Matrices.AssertDrawnFrom(new PlainFisher(generator.Truth).Covariance(), scene);
    }

    [Fact]
    public void More_sources_than_sensors_have_a_bound_only_if_they_are_known_to_be_uncorrelated()
    {
        SceneTruth truth = Draw(Nested, "sources=8 separation=14").Truth;

        AssertBound(new PlainFisher(truth), Bound.CrbUncorrelated, truth);
        Assert.Equal(double.NaN, BoundOf(Bound.Crb, truth));
    }

    [Theory]
    [InlineData(-30)]
    [InlineData(40)]
    [InlineData(80)]
    public void One_source_has_the_textbook_bound_at_any_power(double snrDb)
    {
        const int Sensors = 8;
        const int Snapshots = 10_000;
        SceneTruth truth = Draw(
            "ula:8",
            FormattableString.Invariant($"sources=1 snr={snrDb} snapshots={Snapshots}")
        ).Truth;

        double snr = Math.Pow(10, snrDb / 10);
        double phaseVariance =
            6 * (1 + (1 / (Sensors * snr))) / (Snapshots * snr * Sensors * ((Sensors * Sensors) - 1));
        double expectedDeg = 180 / Math.PI * Math.Sqrt(phaseVariance) / (Math.PI * Math.Cos(truth.Sources[0].Angle));
        Assert.All(Enum.GetValues<Bound>(), bound =>
            Assert.Equal(expectedDeg, BoundOf(bound, truth), 1e-4 * expectedDeg)
        );
    }

    [Theory]
    [InlineData(10)]
    [InlineData(45)]
    [InlineData(90)]
    public void One_source_over_a_square_grid_has_the_textbook_bound_up_to_the_pole(int elevationDeg)
    {
        const int Side = 4;
        const int Sensors = Side * Side;
        const double Snr = 10;
        SceneTruth truth = Draw("ura:4x4", $"sources=1 elevation={elevationDeg}").Truth;

        // Each direction cosine has this variance. A level step changes one in full, and a step up by a sine.
        double cosineVariance =
            6
            * (1 + (1 / (Sensors * Snr)))
            / (truth.Snapshots * Snr * Sensors * ((Side * Side) - 1) * Math.PI * Math.PI);
        double expectedDeg =
            180 / Math.PI * Math.Sqrt(cosineVariance * (1 + Math.Pow(double.SinPi(elevationDeg / 180.0), -2)));
        Assert.All(Enum.GetValues<Bound>(), bound =>
            Assert.Equal(expectedDeg, BoundOf(bound, truth), 1e-4 * expectedDeg)
        );
    }

    [Theory]
    [InlineData("ofdm=0.5")]
    [InlineData("angular-spread=1")]
    [InlineData("echoes=0.1")]
    [InlineData("impulses=0.01")]
    public void A_scene_that_is_not_of_narrowband_points_in_Gaussian_noise_has_no_bound(string settings)
    {
        SceneTruth truth = Draw("ula:8", settings).Truth;

        Assert.All(Enum.GetValues<Bound>(), bound => Assert.Equal(double.NaN, BoundOf(bound, truth)));
    }

    private static SceneGenerator Draw(string spec, string settings)
    {
        var conditions = new Conditions { MinSeparationDeg = 15 };
        foreach (string[] setting in settings.Split(' ').Select(text => text.Split('=')))
            conditions = conditions.With(setting[0], Interval.Parse(setting[1]));

        var generator = new SceneGenerator(new NominalManifold(SensorArray.Parse(spec)), conditions, seed: 1);
        generator.Generate(0);
        return generator;
    }

    private static double BoundOf(Bound bound, SceneTruth truth) =>
        new BoundScorer(bound).Score(default, truth).ErrorDeg;

    private static void AssertBound(PlainFisher expected, Bound bound, SceneTruth truth)
    {
        double expectedDeg = expected.RmspeDeg();
        Assert.Equal(expectedDeg, BoundOf(bound, truth), 1e-4 * expectedDeg);
    }
}

using Cnm.Scoring;
using static Cnm.Testing.Scenes;

namespace Cnm.Tests;

/// <summary>The default on arrays that have no model.</summary>
public class AnyArrayTests
{
    private const string Scattered = "xyz:0,0;0.7,0.2;-0.4,0.6;0.3,-0.8;-0.9,-0.3;0.9,0.9;-0.2,1.1";

    [Theory]
    [InlineData("ula:4", 0, 150)]
    [InlineData("ula:4", 0.15, 150)]
    [InlineData("uca:5:0.4", 0, 150)]
    [InlineData("uca:5:0.4", 0.15, 150)]
    [InlineData(Scattered, 0, 150)]
    [InlineData(Scattered, 0.15, 150)]
    [InlineData("ula:64", 0, 30)]
    [InlineData("ula:64", 0.15, 20)]
    public void It_is_no_worse_than_MLE_and_its_error_bars_cover(string spec, double gainError, int scenes)
    {
        var options = new EstimatorOptions { Array = SensorArray.Parse(spec) };
        var conditions = new Conditions
        {
            Sources = 2,
            MinSeparationDeg = 20,
            GainError = gainError,
        };

        SceneScore[] ours = Trials.Score(options, conditions, scenes);
        SceneScore[] mle = Trials.Score(options with { Method = DoaMethod.Mle }, conditions, scenes);

        Assert.Equal(DoaMethod.Likelihood, new DoaEstimator(options).Method);
        Assert.InRange(ours.MeanError() / mle.MeanError(), 0, 1.15);
        Assert.InRange(ours.Coverage(), 0.85, 1);
    }

    [Theory]
    [InlineData("ula:2", new[] { 25.0 })]
    [InlineData("ula:3", new[] { -40.0, 25 })]
    [InlineData("uca:3:0.25", new[] { 179.99 })]
    [InlineData("ura:16x16", new[] { -130.0, 25, 70 })]
    public void It_counts_and_finds_sources_from_2_sensors_to_256(string spec, double[] truth)
    {
        var array = SensorArray.Parse(spec);
        var estimator = new DoaEstimator(new EstimatorOptions { Array = array });

        DoaEstimate estimate = estimator.Estimate(PlaneWaves(array, truth, snapshots: 400));

        AssertAngles(truth, estimate.AnglesDeg, 4 * estimate.StdDeg.Max());
        Assert.InRange(estimate.StdDeg.Max(), 0, 0.5);
        Assert.Empty(estimate.Warnings);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(30)]
    public void Echoes_within_the_beam_of_a_small_circle_are_not_taken_for_array_errors(double snrDb)
    {
        var estimator = new DoaEstimator(new EstimatorOptions { Array = SensorArray.Circular(5, 0.4) });

        for (int seed = 0; seed < 5; seed++)
        {
            Snapshots scene = PlaneWaves(estimator.Array, [-20, 25], snrDb, seed: seed, coherent: true);
            AssertAngles([-20, 25], estimator.Estimate(scene).AnglesDeg, 2);
        }
    }

    [Theory]
    [InlineData(-117, -30)]
    [InlineData(22, 153)]
    [InlineData(-3, 84)]
    public void A_source_and_its_echo_are_found_where_they_add_up_to_a_wave_from_elsewhere(double first, double second)
    {
        var estimator = new DoaEstimator(new EstimatorOptions { Array = SensorArray.Circular(5, 0.4) });

        DoaEstimate estimate = estimator.Estimate(PlaneWaves(estimator.Array, [first, second], 10, coherent: true));

        AssertAngles([first, second], estimate.AnglesDeg, 2);
    }

    [Fact]
    public void Faint_echoes_do_not_turn_the_bearings_more_than_they_turn_those_of_MLE()
    {
        var options = new EstimatorOptions { Array = Ula8, Method = DoaMethod.Likelihood };
        var conditions = new Conditions
        {
            Sources = 2,
            MinSeparationDeg = 20,
            Echoes = 0.15,
        };

        SceneScore[] ours = Trials.Score(options, conditions, 100);
        SceneScore[] mle = Trials.Score(options with { Method = DoaMethod.Mle }, conditions, 100);

        Assert.InRange(ours.MeanError() / mle.MeanError(), 0, 1.15);
    }

    [Fact]
    public void On_an_imperfect_grid_the_error_bar_reaches_the_double_of_a_source_near_an_axis()
    {
        var estimator = new DoaEstimator(new EstimatorOptions { Array = SensorArray.Rectangular(3, 3) });
        var random = new Random(6);

        for (int draw = 0; draw < 10; draw++)
        {
            Complex[] gains = [.. Enumerable.Range(0, 9).Select(_ => 1 + (0.2 * random.Gaussian()))];
            DoaEstimate estimate = estimator.Estimate(PlaneWaves(estimator.Array, [4], gain: (m, _) => gains[m]), 1);
            AssertAngles([4], estimate.AnglesDeg, 3 * estimate.StdDeg[0]);
        }
    }

    [Fact]
    public void A_count_goes_past_the_sources_that_the_likelihood_weighs()
    {
        var estimator = new DoaEstimator(new EstimatorOptions { Array = SensorArray.Linear(16) });
        double[] truth = [.. Enumerable.Range(0, 11).Select(d => (11.0 * d) - 55)];

        AssertAngles(truth, estimator.Estimate(PlaneWaves(estimator.Array, truth, snapshots: 500)).AnglesDeg, 0.3);
    }

    [Fact]
    public void Three_sensors_warn_of_a_channel_that_carries_only_noise()
    {
        var estimator = new DoaEstimator(new EstimatorOptions { Array = SensorArray.Linear(3) });
        Snapshots scene = PlaneWaves(estimator.Array, [25], gain: (m, _) => m == 1 ? 0 : 1);

        Assert.Contains(estimator.Estimate(scene, 1).Warnings, text =>
            text.StartsWith("Channel 1", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_large_array_says_which_effects_it_left_out_and_allows_for_them()
    {
        var array = SensorArray.Linear(128);
        var random = new Random(2);
        Complex[] gains = [.. array.Positions.Select(_ => 1 + (0.15 * random.Gaussian()))];
        Snapshots scene = PlaneWaves(array, [-20, 35], snapshots: 400, gain: (m, _) => gains[m]);

        DoaEstimate estimate = new DoaEstimator(new EstimatorOptions { Array = array, Explain = true }).Estimate(
            scene,
            2
        );

        AssertAngles([-20, 35], estimate.AnglesDeg, 3 * estimate.StdDeg.Max());
        Assert.InRange(estimate.StdDeg.Max(), 0, 0.02);
        Assert.Contains("left out", Assert.Single(estimate.Warnings), StringComparison.Ordinal);
        Assert.Contains(estimate.Explanation.Search, line => line.Contains("sensor gains", StringComparison.Ordinal));
    }

    [Fact]
    public void Coarray_music_finds_more_sources_than_sensors_and_no_other_method_takes_so_many()
    {
        var nested = SensorArray.Parse("xyz:0,0;0.5,0;1,0;1.5,0;3.5,0;5.5,0");
        double[] truth = [-55, -38, -20, -5, 11, 27, 42, 58];
        Snapshots scene = PlaneWaves(nested, truth, snapshots: 4000);
        var options = new EstimatorOptions { Array = nested, Method = DoaMethod.CoarrayMusic };

        DoaEstimate estimate = new DoaEstimator(options).Estimate(scene, truth.Length);

        AssertAngles(truth, estimate.AnglesDeg, 1);
        Assert.Empty(estimate.Warnings);
        AssertRefused("1 to 11", () => new DoaEstimator(options).Estimate(scene, 12));
        AssertRefused("1 to 5", () => new DoaEstimator(options with { Method = null }).Estimate(scene, truth.Length));
    }
}

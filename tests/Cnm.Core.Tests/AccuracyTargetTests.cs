using Cnm.Scoring;

namespace Cnm.Tests;

/// <summary>
/// The mean error in degrees that each scenario's shipped model must reach, within two standard errors.
/// </summary>
public class AccuracyTargetTests
{
    [Theory]
    [InlineData("snr", -10, 2.2)]
    [InlineData("snr", 0, 0.45)]
    [InlineData("snr", 10, 0.19)]
    [InlineData("snr", 20, 0.06)]
    [InlineData("snr", 30, 0.016)]
    [InlineData("snapshots", 10, 0.75)]
    [InlineData("snapshots", 50, 0.35)]
    [InlineData("snapshots", 400, 0.15)]
    [InlineData("colored-noise", 0.45, 0.22)]
    [InlineData("colored-noise", 0.9, 0.25)]
    [InlineData("colored-noise", 0.99, 0.3)]
    [InlineData("sources", 1, 0.047)]
    [InlineData("sources", 2, 0.083)]
    [InlineData("sources", 4, 0.45)]
    [InlineData("sources", 5, 0.9)]
    [InlineData("separation", 2, 0.7)]
    [InlineData("separation", 3.5, 0.36)]
    [InlineData("separation", 5, 0.24)]
    [InlineData("separation", 20, 0.055)]
    [InlineData("correlated", 0.5, 0.28)]
    [InlineData("correlated", 0.9, 0.5)]
    [InlineData("correlated", 1, 0.9)]
    [InlineData("imperfections", 0.25, 0.4)]
    [InlineData("imperfections", 0.5, 0.56)]
    [InlineData("imperfections", 1, 1)]
    [InlineData("imperfections", 1.5, 1.8)]
    [InlineData("near-field", 5, 3)]
    [InlineData("near-field", 17, 0.75)]
    [InlineData("near-field", 49, 0.55)]
    [InlineData("ofdm", 0.2, 6)]
    [InlineData("ofdm", 0.5, 0.75)]
    [InlineData("ofdm", 0.9, 0.35)]
    public void The_default_meets_its_target_with_error_bars_that_cover(string scenario, double value, double targetDeg)
    {
        int count = scenario == "ofdm" ? 100 : 400;

        SceneScore[] scores = Trials.Score(scenario, DoaMethod.Cnm, Scenario.Named(scenario).At(value), count);

        AssertMeets(targetDeg, scores);
        Assert.InRange(scores.Coverage(), 0.85, 1);
    }

    [Theory]
    [InlineData("snr", -10, 4)]
    [InlineData("snr", 0, 0.9)]
    [InlineData("snr", 10, 0.35)]
    [InlineData("snr", 30, 0.25)]
    [InlineData("snapshots", 10, 1.3)]
    [InlineData("snapshots", 400, 0.3)]
    [InlineData("colored-noise", 0.9, 0.25)]
    [InlineData("sources", 1, 0.08)]
    [InlineData("sources", 5, 1.8)]
    [InlineData("separation", 2, 0.9)]
    [InlineData("separation", 3.5, 0.25)]
    [InlineData("separation", 5, 0.2)]
    [InlineData("separation", 20, 0.08)]
    [InlineData("correlated", 0.9, 0.5)]
    [InlineData("imperfections", 0.5, 0.6)]
    [InlineData("imperfections", 1, 1.1)]
    [InlineData("imperfections", 1.5, 2.3)]
    [InlineData("near-field", 17, 0.8)]
    [InlineData("ofdm", 0.5, 2.5)]
    public void The_peaks_alone_meet_their_target(string scenario, double value, double targetDeg) =>
        AssertMeets(targetDeg, Trials.Score(scenario, DoaMethod.CnmMusic, Scenario.Named(scenario).At(value), 1000));

    [Fact]
    public void Mvdr_on_the_corrected_manifold_resolves_sources_five_degrees_apart()
    {
        SceneScore[] scores = Trials.Score("separation", DoaMethod.CnmMvdr, Scenario.Named("separation").At(5), 1000);

        // One peak between the two would err by half their separation.
        Assert.InRange(scores.Count(score => score.ErrorDeg >= 2.5), 0, 5);
    }

    private static void AssertMeets(double targetDeg, SceneScore[] scores)
    {
        var errors = ErrorSummary.Of(scores.Select(score => score.ErrorDeg));
        Assert.InRange(errors.RmspeDeg, 0, targetDeg + (2 * errors.StandardError));
    }
}

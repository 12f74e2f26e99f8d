using MathNet.Numerics.Statistics;

namespace Cnm.Training.Tests;

/// <summary>How an estimator's error bars and warnings compare with its errors on scenes of one source.</summary>
/// <param name="MeanErrorDeg">The mean error.</param>
/// <param name="SurerCoverage">The share that two standard errors cover, in the half with the narrower bars.</param>
/// <param name="BarOverError">The median standard error over the median error.</param>
/// <param name="BetterWarned">The share with a warning, in the half with the smaller errors.</param>
internal sealed record Honesty(double MeanErrorDeg, double SurerCoverage, double BarOverError, double BetterWarned)
{
    public static Honesty Of(DoaEstimator estimator, IEnumerable<LabelledScene> scenes) =>
        Of([.. scenes.Select(scene => OutcomeOf(estimator, scene))]);

    public static Honesty OfElevations(DoaEstimator estimator, IEnumerable<LabelledScene> scenes) =>
        Of([.. scenes.Select(scene => ElevationOutcomeOf(estimator, scene))]);

    /// <summary>The conditions that every fit to a real array is held to.</summary>
    public void AssertHonest()
    {
        Assert.InRange(SurerCoverage, 0.8, 1);
        Assert.InRange(BarOverError, 0, 3);
        Assert.InRange(BetterWarned, 0, 0.15);
    }

    private static Honesty Of(Outcome[] outcomes)
    {
        IEnumerable<Outcome> surer = outcomes.OrderBy(outcome => outcome.StdDeg).Take(outcomes.Length / 2);
        IEnumerable<Outcome> better = outcomes.OrderBy(outcome => outcome.ErrorDeg).Take(outcomes.Length / 2);
        return new Honesty(
            outcomes.Average(outcome => outcome.ErrorDeg),
            surer.Average(outcome => outcome.ErrorDeg <= 2 * outcome.StdDeg ? 1.0 : 0),
            outcomes.Select(outcome => outcome.StdDeg).Median() / outcomes.Select(outcome => outcome.ErrorDeg).Median(),
            better.Average(outcome => outcome.IsWarned ? 1.0 : 0)
        );
    }

    private static Outcome OutcomeOf(DoaEstimator estimator, LabelledScene scene)
    {
        DoaEstimate estimate = estimator.Estimate(scene.Snapshots, 1);
        double errorDeg = Rmspe.Of([.. estimate.AnglesDeg], [.. scene.AnglesDeg]);
        return new Outcome(errorDeg, estimate.StdDeg[0], estimate.Warnings.Count > 0);
    }

    private static Outcome ElevationOutcomeOf(DoaEstimator estimator, LabelledScene scene)
    {
        DoaEstimate estimate = estimator.Estimate(scene.Snapshots, 1);
        double errorDeg = Math.Abs(estimate.ElevationsDeg[0] - scene.ElevationsDeg[0]);
        return new Outcome(errorDeg, estimate.ElevationStdDeg[0], estimate.Warnings.Count > 0);
    }

    private sealed record Outcome(double ErrorDeg, double StdDeg, bool IsWarned);
}

using Cnm.Sweeps.Work;
using MathNet.Numerics.Statistics;

namespace Cnm.Sweeps.Results;

/// <summary>One method at one point, with the scores of each of its seeds.</summary>
internal sealed class Cell(Experiment experiment, double value, MethodChoice choice, IReadOnlyList<MethodScores> seeds)
{
    public string Scenario => experiment.Scenario.Name;

    public double Value => value;

    public string MethodName => choice.Name;

    /// <summary>The sizes of the groups that the scenes come in, or null if they are independent.</summary>
    public IReadOnlyList<int>? GroupSizes => experiment.Data?.GroupSizes;

    /// <summary>Whether it holds an estimator's errors on every scene.</summary>
    public bool IsComparable => !choice.Method.IsBound && WhyEmpty is null;

    /// <summary>Each scene's RMSPE, as the mean over the seeds.</summary>
    public float[] SceneErrorsDeg => field ??= MeanOverSeeds();

    /// <summary>Each seed's mean RMSPE.</summary>
    public double[] SeedErrorsDeg =>
        field ??= [.. seeds.Select(seed => seed.ErrorsDeg.Average(error => (double)error))];

    private string? WhyEmpty
    {
        get
        {
            if (seeds.FirstOrDefault(seed => seed.WhyIncomplete is not null) is { } incomplete)
                return incomplete.WhyIncomplete;

            bool lacksBound = choice.Method.IsBound && Array.Exists(seeds[0].ErrorsDeg, float.IsNaN);
            if (!lacksBound)
                return null;

            bool isOfdm = experiment.ConditionsAt(value).Carrier is not null;
            return isOfdm ? "OFDM has no bound." : $"{MethodName} does not hold for all of these scenes.";
        }
    }

    public SweepRow ToRow()
    {
        SweepRow named = new SweepRow(Scenario, value, choice.Method.Estimator).Named(MethodName);
        SweepRow row = named with { Seeds = seeds.Count, Note = WhyEmpty };
        if (row.Note is not null)
            return row;

        return row with
        {
            Errors = Summarise(),
            BearingRmspeDeg = seeds.Average(seed => seed.BearingErrorDeg),
            ElevationRmspeDeg = seeds.Average(seed => seed.ElevationErrorDeg),
            Coverage = seeds.Average(seed => seed.Coverage),
            JointError = seeds.Average(seed => seed.MedianJointError()),
            Resolved = seeds.Average(seed => seed.Resolved),
            SeedSpreadDeg = seeds.Count > 1 ? SeedErrorsDeg.StandardDeviation() : null,
        };
    }

    // A scene's mean over the seeds has thinner tails than any one model, so the quantiles are each seed's own.
    private ErrorSummary Summarise()
    {
        ErrorSummary[] summaries = [.. seeds.Select(seed => seed.Summarise())];
        float[] errors = SceneErrorsDeg;
        var mean = SampleMean.Of(errors.Length, scene => errors[scene], GroupSizes);
        return new ErrorSummary(
            errors.Length,
            summaries.Average(summary => summary.RmspeDeg),
            Math.Sqrt(mean.Variance),
            summaries.Average(summary => summary.MedianDeg),
            summaries.Average(summary => summary.P99Deg)
        );
    }

    private float[] MeanOverSeeds()
    {
        if (seeds.Count == 1)
            return seeds[0].ErrorsDeg;

        var means = new float[experiment.Scenes];
        for (int scene = 0; scene < means.Length; scene++)
        {
            double sum = 0;
            foreach (MethodScores seed in seeds)
                sum += seed.ErrorsDeg[scene];
            means[scene] = (float)(sum / seeds.Count);
        }

        return means;
    }
}

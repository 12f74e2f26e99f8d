using Cnm.Sweeps.Work;
using MathNet.Numerics.Statistics;

namespace Cnm.Sweeps.Results;

/// <summary>What one method, with one seed's model, scored on the scenes of one point.</summary>
internal sealed class MethodScores(int scenes)
{
    private float[]? jointErrors;
    private double coveredSum;
    private double resolvedSum;
    private double bearingSumDeg;
    private double elevationSumDeg;
    private int scenesOfSeveralSources;
    private bool lacksResolution;

    /// <summary>Each scene's RMSPE.</summary>
    public float[] ErrorsDeg { get; } = new float[scenes];

    /// <summary>Why some scenes have no score.</summary>
    public string? WhyIncomplete { get; set; }

    public double? Coverage => MeanOf(coveredSum);

    public double? BearingErrorDeg => MeanOf(bearingSumDeg);

    public double? ElevationErrorDeg => MeanOf(elevationSumDeg);

    public double? Resolved =>
        lacksResolution || scenesOfSeveralSources == 0 ? null : resolvedSum / scenesOfSeveralSources;

    public double? MedianJointError() =>
        jointErrors is null ? null : ArrayStatistics.MedianInplace(Widened(jointErrors));

    public ErrorSummary Summarise() => ErrorSummary.Of(ErrorsDeg.Select(error => (double)error));

    /// <summary>Takes a shard's scenes.</summary>
    /// <param name="shard">The shard's result.</param>
    /// <param name="method">This method's place in the shard.</param>
    /// <param name="first">The index of the shard's first scene.</param>
    public void Add(ShardScores shard, int method, int first)
    {
        shard.Of(method, Measure.Error).CopyTo(ErrorsDeg.AsSpan(first));
        AddTo(ref coveredSum, shard, method, Measure.Covered);
        AddTo(ref bearingSumDeg, shard, method, Measure.BearingError);
        AddTo(ref elevationSumDeg, shard, method, Measure.ElevationError);

        Span<float> joint = shard.Of(method, Measure.JointError);
        if (!float.IsNaN(joint[0]))
        {
            jointErrors ??= new float[scenes];
            joint.CopyTo(jointErrors.AsSpan(first));
        }

        if (shard.Has(Measure.Resolved))
            AddResolved(shard.Of(method, Measure.Resolved));
        else
            lacksResolution = true;
    }

    private static double[] Widened(float[] values) => Array.ConvertAll(values, value => (double)value);

    // Scene by scene, so that the rounding does not depend on how the scenes were split.
    private static void AddTo(ref double sum, ShardScores shard, int method, Measure measure)
    {
        foreach (float value in shard.Has(measure) ? shard.Of(method, measure) : [float.NaN])
            sum += value;
    }

    private double? MeanOf(double sum) => double.IsNaN(sum) ? null : sum / scenes;

    private void AddResolved(ReadOnlySpan<float> outcomes)
    {
        foreach (float resolved in outcomes)
        {
            if (float.IsNaN(resolved))
                continue;

            resolvedSum += resolved;
            scenesOfSeveralSources++;
        }
    }
}

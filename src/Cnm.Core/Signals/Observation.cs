namespace Cnm.Signals;

/// <summary>One scene as an estimator sees it.</summary>
internal readonly ref struct Observation(
    SceneStatistics statistics,
    ReadOnlySpan<Complex32> samples,
    double energyPerSensor
)
{
    public SceneStatistics Statistics { get; } = statistics;

    /// <summary>The snapshots, one sensor's row after another.</summary>
    public ReadOnlySpan<Complex32> Samples { get; } = samples;

    /// <summary>The length of a row of <see cref="Samples"/>.</summary>
    public int Length => Samples.Length / Statistics.Sensors;

    /// <summary>The factor that brings the samples to unit RMS.</summary>
    public double UnitScale => Math.Sqrt(Length / energyPerSensor);

    /// <summary>The same samples with other statistics of them.</summary>
    public Observation With(SceneStatistics other) => new Observation(other, Samples, energyPerSensor);
}

using Cnm.Kernels;

namespace Cnm.Signals.Cleaning;

/// <summary>The constant that each receiver adds to its samples.</summary>
internal sealed class Offsets(int sensors)
{
    private readonly ComplexMatrix mean = new(sensors, 1);

    /// <summary>Each sensor's mean in the last scene, in the samples' own units.</summary>
    public ComplexColumn Mean => mean[0];

    public void Measure(ReadOnlySpan<Complex32> samples)
    {
        int count = samples.Length / sensors;
        for (int m = 0; m < sensors; m++)
            mean[m, 0] = ComplexRows.Sum(samples.Slice(m * count, count)) / count;
    }

    /// <summary>Whether the mean is larger than a scene with this covariance has by chance: Hotelling's test.</summary>
    public bool IsSignificant(Observation scene, double snapshots)
    {
        HermitianEigen eigen = scene.Statistics.Eigen;
        double whitened = 0;
        for (int k = 0; k < sensors; k++)
            whitened += eigen.Vectors[k].Dot(Mean).Power() / Math.Max(eigen.Values[k], SignalSubspace.LeastNoise);

        // The mean is part of the covariance, so its whitened power is a share that stays below one.
        double share = Math.Min(whitened * scene.UnitScale * scene.UnitScale, 1);
        return -snapshots * Math.Log(1 - share) > sensors * Chance.MostMeanPower(sensors);
    }

    public void Subtract(ReadOnlySpan<Complex32> samples, SampleBuffer target)
    {
        int count = samples.Length / sensors;
        target.Resize(count);
        for (int m = 0; m < sensors; m++)
            ComplexRows.Subtract(samples.Slice(m * count, count), (Complex32)Mean[m], target.Row(m));
    }
}

using System.Numerics.Tensors;
using Cnm.Kernels;

namespace Cnm.Signals.Cleaning;

/// <summary>
/// Takes out snapshots that are far louder than the rest, unless they are a source's bursts. Each is replaced by the
/// mean of the others, which keeps the time axis and the offsets as they were.
/// </summary>
internal sealed class ImpulseRemoval(int sensors, WhitenedPowers whitening, WaveTest waves)
{
    // Outside its few directions, a burst is at most this much louder than the noise.
    private const double MaxNoiseRatioOfBurst = 2;

    private readonly Offsets offsets = new(sensors);
    private readonly SampleBuffer quiet = new(sensors);
    private readonly SampleBuffer loud = new(sensors);
    private readonly SampleBuffer result = new(sensors);
    private float[] powers = [];
    private float[] scratch = [];
    private bool[] isLoud = [];

    /// <summary>How many snapshots the last scene lost.</summary>
    public int Removed { get; private set; }

    private SignalSubspace Subspace => field ??= new SignalSubspace(sensors);

    public Observation Apply(Observation scene, int? sources)
    {
        Removed = 0;
        int count = MarkLoud(scene);
        if (count == 0)
            return scene;

        // An offset would pass for a signal in both parts.
        ReadOnlySpan<bool> marks = isLoud.AsSpan(0, scene.Length);
        quiet.Select(scene.Samples, marks, wanted: false);
        loud.Select(scene.Samples, marks, wanted: true);
        offsets.Measure(quiet.Samples);
        offsets.Subtract(quiet.Samples, quiet);
        offsets.Subtract(loud.Samples, loud);
        if (!quiet.TryObserve(scene.Length - count, out Observation rest) || AreBursts(rest, count, sources))
            return scene;

        result.Resize(scene.Length);
        for (int m = 0; m < sensors; m++)
        {
            Span<Complex32> row = result.Row(m);
            scene.Samples.Slice(m * row.Length, row.Length).CopyTo(row);
            foreach (Range run in new Runs(marks, wanted: true))
                row[run].Fill((Complex32)offsets.Mean[m]);
        }

        Removed = count;
        result.TryObserve(scene.Length - count, out Observation cleaned);
        return cleaned;
    }

    // Whitened powers show an impulse even under a stronger source. Impulses raise the covariance, and so lower the
    // powers of all other snapshots: the median tells by how much.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int MarkLoud(Observation scene)
    {
        int count = scene.Length;
        if (isLoud.Length < count)
        {
            powers = new float[count];
            scratch = new float[count];
            isLoud = new bool[count];
        }

        whitening.Write(scene.Statistics.Covariance, scene.UnitScale, scene.Samples, powers);
        ReadOnlySpan<float> own = powers.AsSpan(0, count);
        double ratio = Chance.MostMeanPower(sensors) / Chance.MedianMeanPower(sensors);

        // Most scenes have no loud snapshot, which counting shows without finding the median.
        if (2 * OrderStatistic.CountBelow(own, (float)(TensorPrimitives.Max(own) / ratio)) <= count)
            return 0;

        double threshold = ratio * OrderStatistic.At(own, count / 2, scratch);
        Span<bool> marks = isLoud.AsSpan(0, count);
        for (int t = 0; t < own.Length; t++)
            marks[t] = own[t] > threshold;
        return marks.Count(true);
    }

    // Bursts are more of a source that the rest holds, or a source that the rest lacks.
    private bool AreBursts(Observation rest, int count, int? sources)
    {
        Subspace.Analyse(rest.Statistics);
        if (Subspace.Contains(loud.Samples, rest.UnitScale))
            return true;
        if (Subspace.Rank >= sources || !loud.TryObserve(count, out Observation bursts))
            return false;

        bool isLikeWave = waves.BearingOf(bursts.Statistics.Eigen.Vectors[0]) is not null;
        if (isLikeWave && Subspace.Rank == 0 && sources is not null)
            return true;

        // Any r snapshots lie in r directions, so only more than twice as many show that a direction recurs.
        int directions = Math.Min(sources ?? sensors / 2, (count - 1) / 2);
        double noiseOfRest = NoisePower(rest, Subspace.Rank);
        if (directions == 0 || NoisePower(bursts, directions) > MaxNoiseRatioOfBurst * noiseOfRest)
            return false;
        return Subspace.Rank == 0 || isLikeWave;
    }

    private static double NoisePower(Observation scene, int signals) =>
        SignalSubspace.MeanFrom(scene.Statistics.Eigen, signals) / (scene.UnitScale * scene.UnitScale);
}

using System.Numerics.Tensors;
using Cnm.Kernels;

namespace Cnm.Signals.Cleaning;

/// <summary>
/// Keeps only the stretches of time, or of spectrum, that hold more than noise. It does so only where the weakest
/// source gains by it, since a source can also lie thinly over the whole record.
/// </summary>
internal sealed class Focusing(int sensors, WhitenedPowers whitening)
{
    // Empty cells take 2σ²/λ from a source's information. One this far above the noise could lose only a fifth of its
    // error, which is not worth a transform.
    private const double StrongEigenvalue = 6;

    // A source with this much information shows in any one block of the spectrum, if it is narrow at all.
    private const double AmpleInformation = 1000;

    // A smaller gain in information could be the luck of having picked the loud cells.
    private const double LeastGain = 1.2;

    // The covariance of the kept cells must still show the noise.
    private const int LeastCellsPerSensor = 2;

    // Longer records are transformed in blocks, which bounds the memory and allows for a drifting tone.
    private const int MaxBlock = 4096;

    private readonly SampleBuffer spectrum = new(sensors);
    private readonly SampleBuffer loudTimes = new(sensors);
    private readonly SampleBuffer loudBins = new(sensors);
    private readonly SampleBuffer quiet = new(sensors);
    private readonly LoudCells loudCells = new();
    private float[] powers = [];
    private bool[] marks = [];

    /// <summary>The share of the last scene's time that was kept.</summary>
    public double ShareOfTime { get; private set; }

    /// <summary>The share of its spectrum that was kept.</summary>
    public double ShareOfSpectrum { get; private set; }

    private BlockSpectra Fourier => field ??= new BlockSpectra(sensors);

    private SignalSubspace Subspace => field ??= new SignalSubspace(sensors);

    public Observation Apply(Observation scene, int? sources)
    {
        ShareOfTime = 1;
        ShareOfSpectrum = 1;
        if (AreAllStrong(scene.Statistics, sources))
            return scene;

        if (TryKeepLoud(scene, scene.Samples, scene.Length, loudTimes, sources, out Observation inTime))
        {
            ShareOfTime = (double)inTime.Length / scene.Length;
            scene = inTime;
        }

        if (sources is { } count && Information(scene.Statistics, count) > AmpleInformation && IsFirstBlockFlat(scene))
            return scene;

        int bins = Transform(scene, BlocksOf(scene));
        if (!TryKeepLoud(scene, spectrum.Samples, bins, loudBins, sources, out Observation inSpectrum))
            return scene;

        ShareOfSpectrum = (double)inSpectrum.Samples.Length / spectrum.Samples.Length;
        return inSpectrum;
    }

    private static bool AreAllStrong(SceneStatistics scene, int? sources) =>
        sources is { } count
        && scene.Eigen.Values[count - 1] > StrongEigenvalue * SignalSubspace.MeanFrom(scene.Eigen, count);

    // The Fisher information that an eigenvector carries: the weight that it has in optimal subspace fitting.
    private static double Information(SceneStatistics scene, int signals)
    {
        double ratio = scene.Eigen.Values[signals - 1] / SignalSubspace.MeanFrom(scene.Eigen, signals);
        return scene.Snapshots * (ratio - 1) * (ratio - 1) / ratio;
    }

    // The cells are the scene's snapshots or its bins, and come in blocks that are pooled cell by cell.
    private bool TryKeepLoud(
        Observation scene,
        ReadOnlySpan<Complex32> cells,
        int perBlock,
        SampleBuffer kept,
        int? sources,
        out Observation focused
    )
    {
        focused = scene;
        int count = cells.Length / sensors;
        int blocks = count / perBlock;
        Span<bool> loud = MarkLoud(scene, cells, perBlock);
        if (!loud.Contains(true))
            return false;

        LoudCells.Grow(loud, ((LeastCellsPerSensor * sensors) + blocks - 1) / blocks);
        kept.Select(cells, loud, wanted: true);
        int snapshots = Math.Min(kept.Samples.Length / sensors, scene.Statistics.Snapshots);
        if (!kept.TryObserve(snapshots, out focused))
            return false;

        int signals = Math.Min(Math.Max(RankOf(scene), RankOf(focused)), sources ?? sensors);
        if (
            signals == 0
            || Information(focused.Statistics, signals) <= LeastGain * Information(scene.Statistics, signals)
        )
            return false;
        if (signals == sources)
            return true;

        // A further source that is too faint to show beside the others shows once they are gone.
        quiet.Select(cells, loud, wanted: false);
        int quietSnapshots = Math.Min(quiet.Samples.Length / sensors, scene.Statistics.Snapshots);
        return quietSnapshots < LeastCellsPerSensor * sensors
            || !quiet.TryObserve(quietSnapshots, out Observation rest)
            || RankOf(rest) == 0;
    }

    private Span<bool> MarkLoud(Observation scene, ReadOnlySpan<Complex32> cells, int perBlock)
    {
        int count = cells.Length / sensors;
        if (marks.Length < count)
        {
            powers = new float[count];
            marks = new bool[count];
        }

        whitening.Write(scene.Statistics.Covariance, scene.UnitScale, cells, powers);
        Span<float> pooled = powers.AsSpan(0, perBlock);
        for (int start = perBlock; start < count; start += perBlock)
            TensorPrimitives.Add(pooled, powers.AsSpan(start, perBlock), pooled);
        int terms = sensors * (count / perBlock);
        TensorPrimitives.Divide(pooled, terms, pooled);

        loudCells.Mark(pooled, terms, marks.AsSpan(0, perBlock));
        return marks.AsSpan(0, perBlock);
    }

    private static int BlocksOf(Observation scene) => (scene.Length + MaxBlock - 1) / MaxBlock;

    private bool IsFirstBlockFlat(Observation scene)
    {
        if (BlocksOf(scene) == 1)
            return false;

        int bins = Transform(scene, blocks: 1);
        return !MarkLoud(scene, spectrum.Samples, bins).Contains(true);
    }

    private int RankOf(Observation scene)
    {
        Subspace.Analyse(scene.Statistics);
        return Subspace.Rank;
    }

    // Fills the spectrum with the bins of one block after another, at the samples' own power. Returns a block's bins.
    private int Transform(Observation scene, int blocks)
    {
        Fourier.Resize(scene.Length / BlocksOf(scene));
        spectrum.Resize(blocks * Fourier.Bins);
        Fourier.Transform(scene.Samples, blocks, spectrum.Samples);
        return Fourier.Bins;
    }
}

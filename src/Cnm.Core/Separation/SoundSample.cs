using Cnm.Audio;
using Cnm.Kernels;

namespace Cnm.Separation;

/// <summary>
/// The frames of a recording that its filters are learned from: all of a short one, or an even sample.
/// </summary>
internal sealed class SoundSample
{
    // 32 MB, which is half a minute of four microphones at 16 kHz.
    private const int MostValues = 1 << 22;
    private const int LeastLimitOfFrames = 128;

    // Hann's window spreads a constant over two bins.
    private const int OffsetBins = 2;

    private readonly int microphones;
    private readonly ComplexMatrix scratch;
    private readonly List<Complex32[]> frames = [];

    public SoundSample(Spectrogram cells, IEnumerable<Snapshots> blocks)
    {
        microphones = cells.Microphones;
        Bins = cells.Bins;
        scratch = new ComplexMatrix(microphones, 1);

        int mostFrames = Math.Max(MostValues / (Bins * microphones), LeastLimitOfFrames);
        long seen = 0;
        long stride = 1;
        foreach (Snapshots block in blocks)
        {
            for (int frame = 0; frame < cells.FramesIn(block.Count); frame++, seen++)
            {
                if (seen % stride != 0)
                    continue;

                cells.Fill(block, frame, frames: 1);
                frames.Add(cells.Frame(0).ToArray());
                if (frames.Count < mostFrames)
                    continue;

                frames = [.. frames.Where((_, index) => index % 2 == 0)];
                stride *= 2;
            }
        }
    }

    public int Bins { get; }

    public int Frames => frames.Count;

    /// <summary>A cell's value at each microphone, until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexColumn Cell(int frame, int bin)
    {
        ComplexColumn cell = scratch[0];
        ReadOnlySpan<Complex32> values = frames[frame].AsSpan(bin * microphones, microphones);
        for (int m = 0; m < values.Length; m++)
            cell[m] = new Complex(values[m].Real, values[m].Imaginary);
        return cell;
    }

    /// <summary>Σ w·x·xᴴ over a bin's cells, with a weight w for each frame or else all alike.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexMatrix Scatter(int bin, ReadOnlySpan<double> weights = default)
    {
        var sum = new ComplexMatrix(microphones, microphones);
        for (int frame = 0; frame < Frames; frame++)
        {
            ComplexColumn cell = Cell(frame, bin);
            sum.AddOuter(cell, cell, weights.IsEmpty ? 1 : weights[frame]);
        }

        return sum;
    }

    /// <summary>
    /// Each microphone's amplitude over their mean. Far sources reach all alike, so these are the gains.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] ChannelGains()
    {
        var energies = new double[microphones];
        foreach (Complex32[] frame in frames)
        {
            // The first bins hold the converters' offsets.
            for (int at = OffsetBins * microphones; at < frame.Length; at++)
                energies[at % microphones] += frame[at].MagnitudeSquared;
        }

        double mean = energies.Average();
        return Array.ConvertAll(energies, energy => energy > 0 ? Math.Sqrt(energy / mean) : 1);
    }

    /// <summary>
    /// The mean of a cell's squared power over its squared mean: at most two for steady Gaussian noise.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Kurtosis(int bin)
    {
        double sum = 0;
        double squares = 0;
        for (int frame = 0; frame < Frames; frame++)
        {
            double power = Cell(frame, bin).NormSquared();
            sum += power;
            squares += power * power;
        }

        return sum > 0 ? Frames * squares / (sum * sum) : 0;
    }
}

using Cnm.Audio;
using Cnm.Kernels;

namespace Cnm.Separation;

/// <summary>
/// Applies weights in each frequency bin, and adds the frames up again. One thread calls it at a time.
/// </summary>
/// <param name="channels">The recording's rows that are used.</param>
/// <param name="cells">The transform, over all its bins.</param>
/// <param name="weights">For each bin, a column w for each source, whose output is wᴴ·x.</param>
internal sealed class SoundFilter(int[] channels, Spectrogram cells, ComplexMatrix[] weights)
{
    // Hann's window is applied twice, and its squares add up to this at an overlap of three quarters.
    private const double WindowGain = 1.5;

    private int Sources => weights[0].Columns;

    /// <summary>
    /// Each source's real samples over a block. Its neighbours, where it has any, keep its ends whole.
    /// </summary>
    public ReadOnlyMemory<Complex32>[] Apply(Snapshots? before, Snapshots block, Snapshots? after)
    {
        int length = cells.FrameLength;
        Snapshots padded = Padded(before, block, after);
        Complex32[][] signals = [.. Enumerable.Range(0, Sources).Select(_ => new Complex32[padded.Count])];
        var spectra = new Complex32[Sources * length];
        var fourier = new ColumnFourier(Sources);
        for (int frame = 0; frame < cells.FramesIn(padded.Count); frame++)
        {
            cells.Fill(padded, frame, frames: 1);
            WriteConjugateSpectra(spectra);
            OverlapAdd(fourier.Transform(spectra, 1 / WindowGain), signals, frame * cells.Hop);
        }

        return Array.ConvertAll(signals, signal => new ReadOnlyMemory<Complex32>(signal, length, block.Count));
    }

    private Snapshots Padded(Snapshots? before, Snapshots block, Snapshots? after)
    {
        int margin = cells.FrameLength;
        int count = margin + block.Count + margin;
        var samples = new Complex32[channels.Length * count];
        for (int row = 0; row < channels.Length; row++)
        {
            Span<Complex32> target = samples.AsSpan(row * count, count);
            ReadOnlySpan<Complex32> earlier = RowOf(before, channels[row]);
            ReadOnlySpan<Complex32> later = RowOf(after, channels[row]);
            int earlierCount = Math.Min(margin, earlier.Length);
            earlier[^earlierCount..].CopyTo(target[(margin - earlierCount)..]);
            RowOf(block, channels[row]).CopyTo(target[margin..]);
            later[..Math.Min(margin, later.Length)].CopyTo(target[^margin..]);
        }

        return new Snapshots(channels.Length, samples);
    }

    private static ReadOnlySpan<Complex32> RowOf(Snapshots? block, int channel) =>
        block is null ? [] : block.Samples.Span.Slice(channel * block.Count, block.Count);

    // A forward transform of the conjugates is the inverse one, and each positive frequency stands for its negative
    // too.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteConjugateSpectra(Span<Complex32> spectra)
    {
        for (int bin = 0; bin < cells.Bins; bin++)
        {
            ReadOnlySpan<Complex32> cell = cells[0, bin];
            int copies = bin == 0 || bin == cells.Bins - 1 ? 1 : 2;
            for (int d = 0; d < Sources; d++)
            {
                ComplexColumn column = weights[bin][d];
                Complex sum = 0;
                for (int m = 0; m < cell.Length; m++)
                    sum += column[m] * new Complex(cell[m].Real, -cell[m].Imaginary);
                spectra[(d * cells.FrameLength) + bin] = (Complex32)(copies * sum);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OverlapAdd(ComplexMatrix frame, Complex32[][] signals, int start)
    {
        for (int t = 0; t < cells.FrameLength; t++)
        {
            for (int d = 0; d < signals.Length; d++)
                signals[d][start + t] += (float)frame[d, t].Real * cells.Hann[t];
        }
    }
}

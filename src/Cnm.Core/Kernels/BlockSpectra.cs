using System.Runtime.InteropServices;

namespace Cnm.Kernels;

/// <summary>
/// The discrete Fourier transforms of successive blocks of each sensor's row, in single precision and with one block to
/// a SIMD lane. They keep the samples' power. It allocates only when it meets a longer block.
/// </summary>
internal sealed class BlockSpectra(int sensors)
{
    private readonly FourierPasses<float> passes = new();
    private AlignedBuffer<float> first = new(0);
    private AlignedBuffer<float> second = new(0);

    /// <summary>The length of a block.</summary>
    public int BlockLength { get; private set; }

    /// <summary>
    /// The number of a block's bins, which is more than its length where it must be padded with zeros.
    /// </summary>
    public int Bins => passes.Length;

    private static int Lanes => Vector<float>.Count;

    public void Resize(int blockLength)
    {
        BlockLength = blockLength;
        passes.Resize(blockLength);
        if (first.Length >= 2 * Lanes * Bins)
            return;

        first = new AlignedBuffer<float>(2 * Lanes * Bins);
        second = new AlignedBuffer<float>(2 * Lanes * Bins);
    }

    /// <summary>Writes a row for each sensor, with the bins of one block after another.</summary>
    /// <param name="samples">One sensor's row after another.</param>
    /// <param name="blocks">How many blocks to take from the start of each.</param>
    /// <param name="spectra">Receives the rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transform(ReadOnlySpan<Complex32> samples, int blocks, Span<Complex32> spectra)
    {
        int count = samples.Length / sensors;
        ArgumentOutOfRangeException.ThrowIfLessThan(count, blocks * BlockLength);
        ReadOnlySpan<float> rows = MemoryMarshal.Cast<Complex32, float>(samples);
        Span<Vector<float>> points = first.Span.AsVectors()[..(2 * Bins)];
        Span<Vector<float>> spare = second.Span.AsVectors()[..(2 * Bins)];
        Span<int> sources = stackalloc int[Lanes];
        Span<int> targets = stackalloc int[Lanes];
        for (int done = 0; done < sensors * blocks; done += Lanes)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                // Spare lanes repeat the last block.
                int series = Math.Min(done + lane, (sensors * blocks) - 1);
                (int sensor, int block) = Math.DivRem(series, blocks);
                sources[lane] = 2 * ((sensor * count) + (block * BlockLength));
                targets[lane] = 2 * series * Bins;
            }

            Transposition.ToLanes(rows, sources, 1 / MathF.Sqrt(BlockLength), points[..(2 * BlockLength)]);
            points[(2 * BlockLength)..].Clear();
            bool isInSpare = passes.Transform(ref points[0], ref spare[0], width: 1, pitch: 2);
            Transposition.ToRows(isInSpare ? spare : points, MemoryMarshal.Cast<Complex32, float>(spectra), targets);
        }
    }
}

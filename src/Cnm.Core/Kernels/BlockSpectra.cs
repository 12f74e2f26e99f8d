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

    /// <summary>The number of a block's bins, which is more than its length where it must be padded with zeros.</summary>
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
        Span<int> starts = stackalloc int[Lanes];
        for (int done = 0; done < sensors * blocks; done += Lanes)
        {
            int used = Math.Min(Lanes, (sensors * blocks) - done);
            for (int lane = 0; lane < Lanes; lane++)
            {
                // Spare lanes repeat the last block.
                (int sensor, int block) = Math.DivRem(done + Math.Min(lane, used - 1), blocks);
                starts[lane] = (sensor * count) + (block * BlockLength);
            }

            Span<Vector<float>> points = first.Span.AsVectors()[..(2 * Bins)];
            Span<Vector<float>> spare = second.Span.AsVectors()[..(2 * Bins)];
            Gather(MemoryMarshal.Cast<Complex32, ulong>(samples), starts, points);
            bool isInSpare = passes.Transform(ref points[0], ref spare[0], width: 1, pitch: 2);
            Span<Complex32> target = spectra.Slice(done * Bins, used * Bins);
            Scatter(isInSpare ? spare : points, MemoryMarshal.Cast<Complex32, ulong>(target));
        }
    }

    // A sample is moved as one 64-bit word, four blocks at a time, and then whole vectors are split into their parts.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(ReadOnlySpan<ulong> samples, ReadOnlySpan<int> starts, Span<Vector<float>> points)
    {
        int length = BlockLength;
        Span<ulong> words = MemoryMarshal.Cast<Vector<float>, ulong>(points);
        for (int lane = 0; lane < Lanes; lane += 4)
        {
            ReadOnlySpan<ulong> a = samples.Slice(starts[lane], length);
            ReadOnlySpan<ulong> b = samples.Slice(starts[lane + 1], length);
            ReadOnlySpan<ulong> c = samples.Slice(starts[lane + 2], length);
            ReadOnlySpan<ulong> d = samples.Slice(starts[lane + 3], length);
            ref ulong column = ref words[lane];
            for (int t = 0; t < length; t++)
            {
                ref ulong point = ref Unsafe.Add(ref column, (nint)t * Lanes);
                point = a[t];
                Unsafe.Add(ref point, 1) = b[t];
                Unsafe.Add(ref point, 2) = c[t];
                Unsafe.Add(ref point, 3) = d[t];
            }
        }

        float scale = 1 / MathF.Sqrt(length);
        for (int i = 0; i < 2 * length; i += 2)
        {
            (Vector<float> re, Vector<float> im) = Simd.Split(
                points[i].As<float, ulong>(),
                points[i + 1].As<float, ulong>()
            );
            points[i] = re * scale;
            points[i + 1] = im * scale;
        }

        points[(2 * length)..].Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(Span<Vector<float>> points, Span<ulong> spectra)
    {
        // So many points stay in the nearest cache while each lane is copied out.
        const int Stretch = 128;

        int bins = Bins;
        Span<Vector<ulong>> pairs = MemoryMarshal.Cast<Vector<float>, Vector<ulong>>(points);
        Span<ulong> words = MemoryMarshal.Cast<Vector<float>, ulong>(points);
        for (int start = 0; start < bins; start += Stretch)
        {
            int length = Math.Min(Stretch, bins - start);
            for (int i = 2 * start; i < 2 * (start + length); i += 2)
                (pairs[i], pairs[i + 1]) = Simd.Interleave(points[i], points[i + 1]);

            for (int lane = 0; lane * bins < spectra.Length; lane++)
            {
                Span<ulong> row = spectra.Slice((lane * bins) + start, length);
                ref ulong column = ref words[(start * Lanes) + lane];
                for (int bin = 0; bin < row.Length; bin++)
                    row[bin] = Unsafe.Add(ref column, (nint)bin * Lanes);
            }
        }
    }
}

using System.Runtime.InteropServices;

namespace Cnm.Kernels;

/// <summary>
/// X·Xᴴ from copies of X's real part A and imaginary part B, in the precision <typeparamref name="T"/>. With P = B·Aᵀ,
/// the imaginary part is P − Pᵀ and the real part (A + B)(A + B)ᵀ − P − Pᵀ: one and a half real products, not two.
/// </summary>
internal sealed class PlanarProducts<T> : SnapshotProducts
    where T : unmanaged, INumberBase<T>
{
    // Seven rows of this length are in use at a time, and fit the nearest cache.
    private const int RowBytes = 2048;

    // Rows lie an odd number of cache lines apart, or they would all compete for the same few places in the cache.
    private const int GapBytes = 64;

    private readonly int paddedSensors;
    private readonly int sumStride;
    private readonly AlignedBuffer<T> parts;

    public PlanarProducts(int sensors)
        : base(sensors, 2 * sensors * SumStrideOf(sensors))
    {
        paddedSensors = Simd.Pad(sensors, RowProducts.RowBlock);
        sumStride = SumStrideOf(sensors);
        parts = new AlignedBuffer<T>(3 * paddedSensors * RowStride);
    }

    public override int Chunk => RowBytes / Unsafe.SizeOf<T>();

    private static int RowStride => (RowBytes + GapBytes) / Unsafe.SizeOf<T>();

    private static int LengthBlock => RowProducts.LengthBlock * sizeof(double) / Unsafe.SizeOf<T>();

    private Span<double> Crossed => Sums[..(Sensors * sumStride)];

    private Span<double> Squared => Sums[(Sensors * sumStride)..];

    public override SnapshotProducts CreateAnother() => new PlanarProducts<T>(Sensors);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Sum(ReadOnlySpan<Complex32> samples, int from, int to)
    {
        int count = samples.Length / Sensors;
        int partLength = paddedSensors * RowStride;
        Span<T> re = parts.Span[..partLength];
        Span<T> im = parts.Span.Slice(partLength, partLength);
        Span<T> both = parts.Span[(2 * partLength)..];
        Sums.Clear();
        for (int start = from; start < to; start += Chunk)
        {
            int chunk = Math.Min(Chunk, to - start);
            int length = Simd.Pad(chunk, LengthBlock);
            for (int m = 0; m < Sensors; m++)
            {
                int at = m * RowStride;
                Separate(
                    samples.Slice((m * count) + start, chunk),
                    (nuint)count,
                    length,
                    ref re[at],
                    ref im[at],
                    ref both[at]
                );
            }

            var shape = new RowProducts.Shape(Sensors, length, RowStride);
            RowProducts.Add(im, re, shape, Crossed, sumStride, lowerOnly: false);
            RowProducts.Add(both, both, shape, Squared, sumStride, lowerOnly: true);
        }
    }

    public override double EnergyOf(int sensor) =>
        Squared[sensor * (sumStride + 1)] - (2 * Crossed[sensor * (sumStride + 1)]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Write(double scale, ComplexMatrix covariance)
    {
        ReadOnlySpan<double> crossed = Crossed;
        ReadOnlySpan<double> squared = Squared;
        for (int i = 0; i < Sensors; i++)
        {
            ComplexColumn column = covariance[i];
            for (int j = 0; j <= i; j++)
            {
                double here = crossed[(i * sumStride) + j];
                double mirrored = crossed[(j * sumStride) + i];
                double re = (squared[(i * sumStride) + j] - (here + mirrored)) * scale;
                covariance[i, j] = new Complex(re, (here - mirrored) * scale);
                column[j] = new Complex(re, (mirrored - here) * scale);
            }
        }
    }

    // An odd number of blocks, for the same reason as the gap between rows.
    private static int SumStrideOf(int sensors) => Simd.Pad(sensors, RowProducts.RowBlock) | RowProducts.RowBlock;

    // The order of the snapshots does not matter to their sum, as long as every row has the same. The next row
    // is fetched meanwhile, since the processor cannot foresee the jump to it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Separate(
        ReadOnlySpan<Complex32> row,
        nuint toNextRow,
        int paddedLength,
        ref T re,
        ref T im,
        ref T both
    )
    {
        ref float source = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<Complex32, float>(row));
        nuint lanes = (nuint)Vector<T>.Count;
        nuint t = 0;
        for (; t + lanes <= (nuint)row.Length; t += lanes)
        {
            Simd.Prefetch((Complex32*)Unsafe.AsPointer(ref source) + toNextRow + t);
            (Vector<T> x, Vector<T> y) = Simd.LoadPartsInAnyOrder<T>(ref Unsafe.Add(ref source, 2 * t));
            x.StoreUnsafe(ref re, t);
            y.StoreUnsafe(ref im, t);
            (x + y).StoreUnsafe(ref both, t);
        }

        for (; t < (nuint)paddedLength; t++)
        {
            Complex32 sample = t < (nuint)row.Length ? row[(int)t] : default;
            T x = T.CreateTruncating(sample.Real);
            T y = T.CreateTruncating(sample.Imaginary);
            Unsafe.Add(ref re, t) = x;
            Unsafe.Add(ref im, t) = y;
            Unsafe.Add(ref both, t) = x + y;
        }
    }
}

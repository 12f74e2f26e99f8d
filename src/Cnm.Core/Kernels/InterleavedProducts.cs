using System.Runtime.InteropServices;

namespace Cnm.Kernels;

/// <summary>
/// X·Xᴴ in single precision straight from the samples, for arrays so small that a copy would cost as much as the
/// product. The real dot product of (1 − j)·x_i with x_k is Re R_ik + Im R_ik. The first term is symmetric and the
/// second antisymmetric, so their sum gives both.
/// </summary>
internal sealed class InterleavedProducts(int sensors) : SnapshotProducts(sensors, (sensors + 1) * StrideOf(sensors))
{
    private const int MaxWidth = 5;

    // A strip writes whole groups of four sums, some of them zeros, from whichever column it starts at.
    private const int SpareColumns = 4;

    private readonly int stride = StrideOf(sensors);

    public override int Chunk => 256;

    public override SnapshotProducts CreateAnother() => new InterleavedProducts(Sensors);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Sum(ReadOnlySpan<Complex32> samples, int from, int to)
    {
        int count = samples.Length / Sensors;
        int perVector = Vector<float>.Count / 2;
        int wholeEnd = from + ((to - from) / perVector * perVector);
        Sums.Clear();
        fixed (float* first = MemoryMarshal.Cast<Complex32, float>(samples))
        {
            for (int start = from; start < wholeEnd; start += Chunk)
                AddChunk(first + (2L * start), 2 * (nint)count, 2 * Math.Min(Chunk, wholeEnd - start));
        }

        for (int t = wholeEnd; t < to; t++)
            AddSnapshot(samples[t..], count);
    }

    public override double EnergyOf(int sensor) => Sums[sensor * (stride + 1)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Write(double scale, ComplexMatrix covariance)
    {
        ReadOnlySpan<double> sums = Sums;
        double half = scale / 2;
        for (int column = 0; column < Sensors; column++)
        {
            ComplexColumn target = covariance[column];
            for (int row = 0; row < Sensors; row++)
            {
                double here = sums[(row * stride) + column];
                double mirrored = sums[(column * stride) + row];
                target[row] = new Complex((here + mirrored) * half, (here - mirrored) * half);
            }
        }
    }

    private static int StrideOf(int sensors) => sensors + SpareColumns;

    // Two rows against up to five. Meanwhile the next chunk of those two is fetched, so memory is never left idle.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static unsafe void Strip<TWidth>(
        float* a0,
        float* a1,
        float* b0,
        nint rowStride,
        nint length,
        ref double sums0,
        ref double sums1
    )
        where TWidth : ICount
    {
        Vector<float> c00 = default;
        Vector<float> c01 = default;
        Vector<float> c02 = default;
        Vector<float> c03 = default;
        Vector<float> c04 = default;
        Vector<float> c10 = default;
        Vector<float> c11 = default;
        Vector<float> c12 = default;
        Vector<float> c13 = default;
        Vector<float> c14 = default;
        float* b1 = b0 + rowStride;
        float* b2 = b1 + rowStride;
        float* b3 = b2 + rowStride;
        float* b4 = b3 + rowStride;
        float* next0 = a0 + length;
        float* next1 = a1 + length;
        Vector<float> signs = Simd.SignsOfImaginaryParts;
        for (nint k = 0; k < length; k += Vector<float>.Count)
        {
            Simd.Prefetch(next0 + k);
            Simd.Prefetch(next1 + k);
            Vector<float> x0 = Vector.Load(a0 + k);
            Vector<float> x1 = Vector.Load(a1 + k);
            x0 += Simd.SwapParts(x0) ^ signs;
            x1 += Simd.SwapParts(x1) ^ signs;
            Step(Vector.Load(b0 + k), x0, x1, ref c00, ref c10);
            if (TWidth.Value > 1)
                Step(Vector.Load(b1 + k), x0, x1, ref c01, ref c11);
            if (TWidth.Value > 2)
                Step(Vector.Load(b2 + k), x0, x1, ref c02, ref c12);
            if (TWidth.Value > 3)
                Step(Vector.Load(b3 + k), x0, x1, ref c03, ref c13);
            if (TWidth.Value > 4)
                Step(Vector.Load(b4 + k), x0, x1, ref c04, ref c14);
        }

        LaneSums.Add(c00, c01, c02, c03, ref sums0);
        LaneSums.Add(c10, c11, c12, c13, ref sums1);
        if (TWidth.Value > 4)
        {
            Unsafe.Add(ref sums0, 4) += Vector.Sum(c04);
            Unsafe.Add(ref sums1, 4) += Vector.Sum(c14);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step(
        Vector<float> y,
        Vector<float> x0,
        Vector<float> x1,
        ref Vector<float> sum0,
        ref Vector<float> sum1
    )
    {
        sum0 = Vector.MultiplyAddEstimate(x0, y, sum0);
        sum1 = Vector.MultiplyAddEstimate(x1, y, sum1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void AddChunk(float* first, nint rowStride, nint length)
    {
        int sensors = Sensors;
        Span<double> sums = Sums;
        int strips = (sensors + MaxWidth - 1) / MaxWidth;
        int fullWidth = (sensors + strips - 1) / strips;
        for (int row = 0; row < sensors; row += 2)
        {
            // An odd last row is paired with itself, and the copy's sums go to a spare row.
            float* a0 = first + (row * rowStride);
            float* a1 = row + 1 < sensors ? a0 + rowStride : a0;
            for (int column = 0; column < sensors; column += fullWidth)
            {
                float* b = first + (column * rowStride);
                ref double sums0 = ref sums[(row * stride) + column];
                ref double sums1 = ref sums[((row + 1) * stride) + column];
                switch (Math.Min(fullWidth, sensors - column))
                {
                    case 1:
                        Strip<ICount.One>(a0, a1, b, rowStride, length, ref sums0, ref sums1);
                        break;
                    case 2:
                        Strip<ICount.Two>(a0, a1, b, rowStride, length, ref sums0, ref sums1);
                        break;
                    case 3:
                        Strip<ICount.Three>(a0, a1, b, rowStride, length, ref sums0, ref sums1);
                        break;
                    case 4:
                        Strip<ICount.Four>(a0, a1, b, rowStride, length, ref sums0, ref sums1);
                        break;
                    default:
                        Strip<ICount.Five>(a0, a1, b, rowStride, length, ref sums0, ref sums1);
                        break;
                }
            }
        }
    }

    private void AddSnapshot(ReadOnlySpan<Complex32> samples, int count)
    {
        Span<double> sums = Sums;
        for (int row = 0; row < Sensors; row++)
        {
            Complex x = samples[row * count].ToComplex();
            for (int column = 0; column < Sensors; column++)
            {
                Complex product = x * Complex.Conjugate(samples[column * count].ToComplex());
                sums[(row * stride) + column] += product.Real + product.Imaginary;
            }
        }
    }
}

using System.Runtime.InteropServices;

namespace Cnm.Kernels;

/// <summary>xᴴR⁻¹x for every snapshot x of a record, one snapshot to a SIMD lane, in single precision.</summary>
internal sealed class WhitenedPowers(int sensors)
{
    // Single precision cannot whiten a covariance that is nearer to singular than this.
    private const double DiagonalLoading = 1e-9;
    private const int VectorsAtOnce = 4;

    private readonly ComplexMatrix factor = new(sensors, sensors);
    private readonly ComplexMatrix inverse = new(sensors, sensors);
    private readonly Complex32[] whitener = new Complex32[sensors * (sensors + 1) / 2];
    private readonly AlignedBuffer<float> parts = new(2 * sensors * Stretch);
    private readonly Complex32[] tail = new Complex32[sensors * Stretch];
    private readonly float[] tailPowers = new float[Stretch];

    // Four vectors of snapshots share each weight, and their eight sums hide the latency of a multiply-add.
    private static int Stretch => VectorsAtOnce * Vector<float>.Count;

    /// <param name="covariance">R, with a mean diagonal of one.</param>
    /// <param name="unitScale">The factor that brings the samples to R's scale.</param>
    /// <param name="samples">One sensor's row after another.</param>
    /// <param name="powers">Receives a power for each snapshot.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ComplexMatrix covariance, double unitScale, ReadOnlySpan<Complex32> samples, Span<float> powers)
    {
        SetWhitener(covariance);
        int count = samples.Length / sensors;
        int start = 0;
        for (; start + Stretch <= count; start += Stretch)
        {
            Separate(samples[start..], count, (float)unitScale);
            WriteStretch(powers.Slice(start, Stretch).AsVectors());
        }

        if (start == count)
            return;

        for (int m = 0; m < sensors; m++)
            samples.Slice((m * count) + start, count - start).CopyTo(tail.AsSpan(m * Stretch));
        Separate(tail, Stretch, (float)unitScale);
        WriteStretch(tailPowers.AsSpan().AsVectors());
        tailPowers.AsSpan(0, count - start).CopyTo(powers[start..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(
        ref Vector<float> x,
        Vector<float> wRe,
        Vector<float> wIm,
        ref Vector<float> re,
        ref Vector<float> im
    )
    {
        Vector<float> xRe = x;
        Vector<float> xIm = Unsafe.Add(ref x, 1);
        re = Simd.SubtractProduct(wIm, xIm, Vector.MultiplyAddEstimate(wRe, xRe, re));
        im = Vector.MultiplyAddEstimate(wIm, xRe, Vector.MultiplyAddEstimate(wRe, xIm, im));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPower(Vector<float> re, Vector<float> im, ref Vector<float> power) =>
        power = Vector.MultiplyAddEstimate(re, re, Vector.MultiplyAddEstimate(im, im, power));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Separate(ReadOnlySpan<Complex32> samples, int rowLength, float scale)
    {
        Span<Vector<float>> target = parts.Span.AsVectors();
        for (int m = 0; m < sensors; m++)
        {
            ReadOnlySpan<Complex32> row = samples.Slice(m * rowLength, Stretch);
            ref Vector<ulong> from = ref Unsafe.As<Complex32, Vector<ulong>>(ref MemoryMarshal.GetReference(row));
            ref Vector<float> to = ref target[2 * VectorsAtOnce * m];
            for (nint i = 0; i < 2 * VectorsAtOnce; i += 2)
            {
                (Vector<float> re, Vector<float> im) = Simd.Split(Unsafe.Add(ref from, i), Unsafe.Add(ref from, i + 1));
                Unsafe.Add(ref to, i) = re * scale;
                Unsafe.Add(ref to, i + 1) = im * scale;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteStretch(Span<Vector<float>> powers)
    {
        powers[0] = default;
        powers[1] = default;
        powers[2] = default;
        powers[3] = default;
        ref float weight = ref Unsafe.As<Complex32, float>(ref whitener[0]);
        for (int row = 0; row < sensors; row++)
        {
            Vector<float> re0 = default;
            Vector<float> im0 = default;
            Vector<float> re1 = default;
            Vector<float> im1 = default;
            Vector<float> re2 = default;
            Vector<float> im2 = default;
            Vector<float> re3 = default;
            Vector<float> im3 = default;
            ref Vector<float> x = ref Unsafe.As<float, Vector<float>>(ref parts.First);
            for (int m = 0; m <= row; m++)
            {
                var wRe = new Vector<float>(weight);
                var wIm = new Vector<float>(Unsafe.Add(ref weight, 1));
                Add(ref x, wRe, wIm, ref re0, ref im0);
                Add(ref Unsafe.Add(ref x, 2), wRe, wIm, ref re1, ref im1);
                Add(ref Unsafe.Add(ref x, 4), wRe, wIm, ref re2, ref im2);
                Add(ref Unsafe.Add(ref x, 6), wRe, wIm, ref re3, ref im3);
                x = ref Unsafe.Add(ref x, 2 * VectorsAtOnce);
                weight = ref Unsafe.Add(ref weight, 2);
            }

            AddPower(re0, im0, ref powers[0]);
            AddPower(re1, im1, ref powers[1]);
            AddPower(re2, im2, ref powers[2]);
            AddPower(re3, im3, ref powers[3]);
        }
    }

    // The rows of L⁻¹, for R = L·Lᴴ.
    private void SetWhitener(ComplexMatrix covariance)
    {
        factor.Set(covariance);
        for (int m = 0; m < sensors; m++)
            factor[m, m] += DiagonalLoading;
        Cholesky.Factor(factor, sensors);
        Cholesky.Invert(factor, inverse);

        int entry = 0;
        for (int row = 0; row < sensors; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                whitener[entry] = inverse[row, column].ToSingle();
                entry++;
            }
        }
    }
}

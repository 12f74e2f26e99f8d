using System.Runtime.InteropServices;

namespace Cnm.Kernels;

/// <summary>Arithmetic on rows of interleaved single-precision samples.</summary>
internal static class ComplexRows
{
    private static int PerVector => Vector<float>.Count / 2;

    /// <summary>target += weight·row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<Complex32> target, ReadOnlySpan<Complex32> row, Complex32 weight)
    {
        ReadOnlySpan<Vector<float>> from = MemoryMarshal.Cast<Complex32, Vector<float>>(row);
        Span<Vector<float>> to = MemoryMarshal.Cast<Complex32, Vector<float>>(target)[..from.Length];
        var onSame = new Vector<float>(weight.Real);
        Vector<float> onSwapped = new Vector<float>(-weight.Imaginary) ^ Simd.SignsOfImaginaryParts;
        for (int i = 0; i < from.Length; i++)
        {
            Vector<float> sum = Vector.MultiplyAddEstimate(from[i], onSame, to[i]);
            to[i] = Vector.MultiplyAddEstimate(Simd.SwapParts(from[i]), onSwapped, sum);
        }

        for (int t = from.Length * PerVector; t < row.Length; t++)
            target[t] += weight * row[t];
    }

    /// <summary>target = row − constant. They may be the same row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Subtract(ReadOnlySpan<Complex32> row, Complex32 constant, Span<Complex32> target)
    {
        ReadOnlySpan<Vector<float>> from = MemoryMarshal.Cast<Complex32, Vector<float>>(row);
        Span<Vector<float>> to = MemoryMarshal.Cast<Complex32, Vector<float>>(target)[..from.Length];
        Vector<float> constants = new Vector<ulong>(Unsafe.BitCast<Complex32, ulong>(constant)).As<ulong, float>();
        for (int i = 0; i < from.Length; i++)
            to[i] = from[i] - constants;
        for (int t = from.Length * PerVector; t < row.Length; t++)
            target[t] = row[t] - constant;
    }

    /// <summary>The sum of a row, in double precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex Sum(ReadOnlySpan<Complex32> row)
    {
        // The even lanes sum the real parts, and the odd lanes the imaginary ones.
        ReadOnlySpan<Vector<float>> vectors = MemoryMarshal.Cast<Complex32, Vector<float>>(row);
        Vector<double> lanes = default;
        int done = 0;
        for (; done + 1 < vectors.Length; done += 2)
        {
            Vector<double> earlier = Vector.WidenLower(vectors[done]) + Vector.WidenUpper(vectors[done]);
            Vector<double> later = Vector.WidenLower(vectors[done + 1]) + Vector.WidenUpper(vectors[done + 1]);
            lanes += earlier + later;
        }

        Vector<double> isOdd = (-(Vector<long>.Indices & Vector<long>.One)).As<long, double>();
        var sum = new Complex(Vector.Sum(Vector.AndNot(lanes, isOdd)), Vector.Sum(lanes & isOdd));
        foreach (Complex32 sample in row[(done * PerVector)..])
            sum += sample.ToComplex();
        return sum;
    }

    /// <summary>Σ row[t]·conj(other[t]), in single precision, for rows of one length and of moderate size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex Correlate(ReadOnlySpan<Complex32> row, ReadOnlySpan<Complex32> other)
    {
        ReadOnlySpan<Vector<float>> x = MemoryMarshal.Cast<Complex32, Vector<float>>(row);
        ReadOnlySpan<Vector<float>> y = MemoryMarshal.Cast<Complex32, Vector<float>>(other)[..x.Length];
        Vector<float> same = default;
        Vector<float> crossed = default;
        int done = 0;
        for (; done + 1 < x.Length; done += 2)
        {
            same += Vector.MultiplyAddEstimate(x[done], y[done], x[done + 1] * y[done + 1]);
            Vector<float> later = Simd.SwapParts(x[done + 1]) * y[done + 1];
            crossed += Vector.MultiplyAddEstimate(Simd.SwapParts(x[done]), y[done], later);
        }

        var sum = new Complex(Vector.Sum(same), Vector.Sum(crossed ^ Simd.SignsOfImaginaryParts));
        for (int t = done * PerVector; t < row.Length; t++)
            sum += row[t].ToComplex() * Complex.Conjugate(other[t].ToComplex());
        return sum;
    }

    /// <summary>The index of the first sample that is zero, of either sign, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int IndexOfZero(ReadOnlySpan<Complex32> row)
    {
        ReadOnlySpan<Vector<ulong>> vectors = MemoryMarshal.Cast<Complex32, Vector<ulong>>(row);
        var withoutSigns = new Vector<ulong>(0x7FFF_FFFF_7FFF_FFFF);
        int passed = 0;
        while (passed < vectors.Length && !Vector.EqualsAny(vectors[passed] & withoutSigns, default))
            passed++;

        for (int t = passed * PerVector; t < row.Length; t++)
        {
            if (row[t].IsZero())
                return t;
        }

        return -1;
    }
}

using System.Runtime.InteropServices;

namespace Cnm.Kernels;

/// <summary>
/// A view of a complex vector: all real parts, then all imaginary parts, each padded with zeros to whole SIMD vectors.
/// Nothing checks bounds; columns that meet in one operation come from matrices with the same number of rows.
/// </summary>
internal readonly ref struct ComplexColumn
{
    private readonly ref double start;
    private readonly nint stride;

    public ComplexColumn(ref double start, nint stride)
    {
        this.start = ref start;
        this.stride = stride;
    }

    public Span<double> Re => MemoryMarshal.CreateSpan(ref start, (int)stride);

    public Span<double> Im => MemoryMarshal.CreateSpan(ref Unsafe.Add(ref start, stride), (int)stride);

    public Complex this[nint row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new Complex(Unsafe.Add(ref start, row), Unsafe.Add(ref start, stride + row));
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            Unsafe.Add(ref start, row) = value.Real;
            Unsafe.Add(ref start, stride + row) = value.Imaginary;
        }
    }

    private static int Lanes => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear()
    {
        for (nint i = 0; i < stride; i += Lanes)
        {
            ReAt(i) = default;
            ImAt(i) = default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(ComplexColumn x, double scale = 1)
    {
        for (nint i = 0; i < stride; i += Lanes)
        {
            Vector<double> xRe = x.ReAt(i);
            Vector<double> xIm = x.ImAt(i);
            ReAt(i) = xRe * scale;
            ImAt(i) = xIm * scale;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(ComplexColumn x, Complex scale)
    {
        Vector<double> re = new(scale.Real);
        Vector<double> im = new(scale.Imaginary);
        for (nint i = 0; i < stride; i += Lanes)
        {
            Vector<double> xRe = x.ReAt(i);
            Vector<double> xIm = x.ImAt(i);
            ReAt(i) = (xRe * re) - (xIm * im);
            ImAt(i) = (xRe * im) + (xIm * re);
        }
    }

    /// <summary>this += scale·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ComplexColumn x, Complex scale)
    {
        Vector<double> re = new(scale.Real);
        Vector<double> im = new(scale.Imaginary);
        for (nint i = 0; i < stride; i += Lanes)
        {
            Vector<double> xRe = x.ReAt(i);
            Vector<double> xIm = x.ImAt(i);
            ReAt(i) = Vector.MultiplyAddEstimate(xRe, re, Simd.SubtractProduct(xIm, im, ReAt(i)));
            ImAt(i) = Vector.MultiplyAddEstimate(xRe, im, Vector.MultiplyAddEstimate(xIm, re, ImAt(i)));
        }
    }

    /// <summary>this += scale·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ComplexColumn x, double scale)
    {
        var scales = new Vector<double>(scale);
        for (nint i = 0; i < stride; i += Lanes)
        {
            ReAt(i) = Vector.MultiplyAddEstimate(x.ReAt(i), scales, ReAt(i));
            ImAt(i) = Vector.MultiplyAddEstimate(x.ImAt(i), scales, ImAt(i));
        }
    }

    /// <summary>thisᴴ·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Dot(ComplexColumn x)
    {
        Vector<double> re = default;
        Vector<double> im = default;
        for (nint i = 0; i < stride; i += Lanes)
        {
            re += Vector.MultiplyAddEstimate(ReAt(i), x.ReAt(i), ImAt(i) * x.ImAt(i));
            im += Simd.SubtractProduct(ImAt(i), x.ReAt(i), ReAt(i) * x.ImAt(i));
        }

        return new Complex(Vector.Sum(re), Vector.Sum(im));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NormSquared()
    {
        Vector<double> sum = default;
        for (nint i = 0; i < stride; i += Lanes)
            sum += Vector.MultiplyAddEstimate(ReAt(i), ReAt(i), ImAt(i) * ImAt(i));
        return Vector.Sum(sum);
    }

    /// <summary>
    /// this = Σ x[c]·matrix[c] over the columns from <paramref name="from"/> up to <paramref name="to"/>.
    /// This column must not be x. Rows above <paramref name="top"/>, a whole number of vectors, are left as they are.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetProduct(ComplexMatrix matrix, ComplexColumn x, int from, int to, nint top = 0)
    {
        for (; top + Lanes < stride; top += 2 * Lanes)
            SetProductRows<ICount.Two>(matrix, x, from, to, top);
        if (top < stride)
            SetProductRows<ICount.One>(matrix, x, from, to, top);
    }

    /// <summary>this = matrix·x.</summary>
    public void SetProduct(ComplexMatrix matrix, ComplexColumn x) => SetProduct(matrix, x, 0, matrix.Columns);

    /// <summary>The view that starts so many doubles later, which is the next column for a matrix's pitch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexColumn Next(nint doubles) => new ComplexColumn(ref Unsafe.Add(ref start, doubles), stride);

    /// <summary>A vector's worth of entries from a row on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes<double> At(nint row) => new ComplexLanes<double>(ReAt(row), ImAt(row));

    /// <summary>One entry in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes<double> Spread(nint row)
    {
        var re = new Vector<double>(Unsafe.Add(ref start, row));
        var im = new Vector<double>(Unsafe.Add(ref start, stride + row));
        return new ComplexLanes<double>(re, im);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetAt(nint row, ComplexLanes<double> entries)
    {
        ReAt(row) = entries.Re;
        ImAt(row) = entries.Im;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector<double> ReAt(nint row) => ref Unsafe.As<double, Vector<double>>(ref Unsafe.Add(ref start, row));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector<double> ImAt(nint row) => ref ReAt(stride + row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetProductRows<TVectors>(ComplexMatrix matrix, ComplexColumn x, int from, int to, nint top)
        where TVectors : ICount
    {
        nint pitch = matrix.Pitch;
        ProductSums upperSums = default;
        ProductSums lowerSums = default;
        ComplexColumn rows = matrix[from].Next(top);
        for (int c = from; c < to; c++)
        {
            var factor = x.Spread(c);
            upperSums.Add(rows.At(0), factor);
            if (TVectors.Value > 1)
                lowerSums.Add(rows.At(Lanes), factor);
            rows = rows.Next(pitch);
        }

        SetAt(top, upperSums.Plain);
        if (TVectors.Value > 1)
            SetAt(top + Lanes, lowerSums.Plain);
    }
}

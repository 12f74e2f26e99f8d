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

    public ComplexColumn(ref double start, int stride)
    {
        this.start = ref start;
        this.stride = stride;
    }

    public Span<double> Re => MemoryMarshal.CreateSpan(ref start, (int)stride);

    public Span<double> Im => MemoryMarshal.CreateSpan(ref Unsafe.Add(ref start, stride), (int)stride);

    public Complex this[int row]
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
            ReAt(i) = Vector.MultiplyAddEstimate(xRe, re, Vector.MultiplyAddEstimate(xIm, -im, ReAt(i)));
            ImAt(i) = Vector.MultiplyAddEstimate(xRe, im, Vector.MultiplyAddEstimate(xIm, re, ImAt(i)));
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
            im += Vector.MultiplyAddEstimate(ReAt(i), x.ImAt(i), -(ImAt(i) * x.ReAt(i)));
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
    /// This column must not be x.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetProduct(ComplexMatrix matrix, ComplexColumn x, int from, int to)
    {
        nint step = stride;
        nint pitch = matrix.Pitch;
        ref double first = ref matrix[from].start;
        ref double factors = ref x.start;
        nint factorStep = x.stride;
        for (nint i = 0; i < step; i += Lanes)
        {
            Vector<double> reRe = default;
            Vector<double> imIm = default;
            Vector<double> reIm = default;
            Vector<double> imRe = default;
            nint at = i;
            for (nint c = from; c < to; c++, at += pitch)
            {
                Vector<double> re = Vector.LoadUnsafe(ref first, (nuint)at);
                Vector<double> im = Vector.LoadUnsafe(ref first, (nuint)(at + step));
                Vector<double> xRe = new(Unsafe.Add(ref factors, c));
                Vector<double> xIm = new(Unsafe.Add(ref factors, factorStep + c));
                reRe = Vector.MultiplyAddEstimate(re, xRe, reRe);
                imIm = Vector.MultiplyAddEstimate(im, xIm, imIm);
                reIm = Vector.MultiplyAddEstimate(re, xIm, reIm);
                imRe = Vector.MultiplyAddEstimate(im, xRe, imRe);
            }

            ReAt(i) = reRe - imIm;
            ImAt(i) = reIm + imRe;
        }
    }

    /// <summary>this = matrix·x.</summary>
    public void SetProduct(ComplexMatrix matrix, ComplexColumn x) => SetProduct(matrix, x, 0, matrix.Columns);

    /// <summary>(this, x) = (c·this − s·x, s·this + c·x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Rotate(ComplexColumn x, double cos, double sin)
    {
        Vector<double> c = new(cos);
        Vector<double> s = new(sin);
        for (nint i = 0; i < 2 * stride; i += Lanes)
        {
            Vector<double> mine = ReAt(i);
            Vector<double> other = x.ReAt(i);
            ReAt(i) = Vector.MultiplyAddEstimate(c, mine, -(s * other));
            x.ReAt(i) = Vector.MultiplyAddEstimate(s, mine, c * other);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector<double> ReAt(nint row) => ref Unsafe.As<double, Vector<double>>(ref Unsafe.Add(ref start, row));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector<double> ImAt(nint row) => ref ReAt(stride + row);
}

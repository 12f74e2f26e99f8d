namespace Cnm.Kernels;

/// <summary>
/// Householder's reduction of a Hermitian matrix to a real tridiagonal one, A = Q·T·Qᴴ (Golub and Van Loan, §8.3).
/// </summary>
internal sealed class Tridiagonalization(int size)
{
    // Below these sizes a square would underflow, so the entry or the column counts as zero.
    private const double MinEntry = 1e-150;
    private const double MinColumnNorm = 1e-100;

    // Reflection k is I − weights[k]·v·vᴴ. Its v takes the place of column k, which the reduction no longer needs.
    private readonly ComplexMatrix work = new(size, size);
    private readonly double[] weights = new double[size];

    // These make the subdiagonal real.
    private readonly Complex[] phases = new Complex[size];
    private readonly ComplexMatrix scratch = new(size, 1);
    private readonly AlignedBuffer<double> rows = new(2 * size * Vector<double>.Count);
    private readonly AlignedBuffer<double> realRows = new(size * Vector<double>.Count);
    private readonly double[] diagonal = new double[size];
    private readonly double[] offDiagonal = new double[size];

    public ReadOnlySpan<double> Diagonal => diagonal;

    /// <summary>T's subdiagonal, and a zero.</summary>
    public ReadOnlySpan<double> OffDiagonal => offDiagonal;

    private static int Lanes => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reduce(ComplexMatrix matrix)
    {
        work.Set(matrix);
        phases[0] = Complex.One;
        for (int k = 0; k < size - 1; k++)
        {
            ComplexColumn v = work[k];
            diagonal[k] = v[k].Real;
            Complex head = v[k + 1];
            double norm = Math.Sqrt(KeepBelow(v, k));
            double headSize = Math.Sqrt(head.Power());
            Complex direction = headSize > MinEntry ? head * (1 / headSize) : Complex.One;
            offDiagonal[k] = norm;
            if (k == size - 2 || norm < MinColumnNorm)
            {
                weights[k] = 0;
                phases[k + 1] = phases[k] * direction;
                continue;
            }

            phases[k + 1] = -phases[k] * direction;
            weights[k] = 1 / (norm * (norm + headSize));
            Reflect(k, direction * norm);
        }

        diagonal[size - 1] = work[size - 1, size - 1].Real;
    }

    /// <summary>Writes A's leading eigenvectors, which are Q·z for T's eigenvectors z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lift(TridiagonalEigen solved, int count, ComplexMatrix vectors)
    {
        Span<double> entries = realRows.Span;
        for (int first = 0; first < count; first += Lanes)
        {
            int used = Math.Min(Lanes, count - first);
            for (int lane = 0; lane < used; lane++)
            {
                ReadOnlySpan<double> z = solved.VectorOf(first + lane);
                for (int i = 0; i < z.Length; i++)
                    entries[(Lanes * i) + lane] = z[i];
            }

            Lift(entries.AsVectors(), used, vectors, first);
        }
    }

    /// <summary>The same for some vectors z that are given row by row, one to a SIMD lane.</summary>
    /// <remarks>Inlined, it would use up its caller's budget and leave its own arithmetic as calls.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Lift(ReadOnlySpan<Vector<double>> z, int count, ComplexMatrix vectors, int firstColumn)
    {
        Span<Vector<double>> parts = rows.Span.AsVectors();
        for (int i = 0; i < z.Length; i++)
        {
            parts[2 * i] = z[i] * phases[i].Real;
            parts[(2 * i) + 1] = z[i] * phases[i].Imaginary;
        }

        for (int k = size - 3; k >= 0; k--)
            ReflectLanes(k, ref parts[0]);

        for (int lane = 0; lane < count; lane++)
        {
            ComplexColumn vector = vectors[firstColumn + lane];
            ref double entry = ref rows.Span[lane];
            for (int i = 0; i < z.Length; i++)
            {
                vector[i] = new Complex(entry, Unsafe.Add(ref entry, Lanes));
                entry = ref Unsafe.Add(ref entry, 2 * Lanes);
            }
        }
    }

    // Clears a column down to a row, within the vectors that still count, and returns the squared norm of the rest.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double KeepBelow(ComplexColumn column, int row)
    {
        nint top = (row + 1) & -Lanes;
        Vector<double> below = Simd.LanesFrom(row + 1, top);
        var head = new ComplexLanes<double>(column.ReAt(top) & below, column.ImAt(top) & below);
        column.SetAt(top, head);
        Vector<double> squares = head.Power;
        for (nint i = top + Lanes; i < work.Stride; i += Lanes)
            squares += column.At(i).Power;
        return Vector.Sum(squares);
    }

    // Column k with a shift added to its first entry is v. The trailing block becomes A + v·wᴴ + w·vᴴ.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reflect(int k, Complex shift)
    {
        ComplexMatrix a = work;
        ComplexColumn v = a[k];
        ComplexColumn w = scratch[0];
        nint top = (k + 1) & -Lanes;
        nint end = a.Stride;

        // The product starts before the shift is known, which takes two square roots and a division.
        w.SetProduct(a, v, k + 1, size, top);
        var shifts = ComplexLanes.Of(shift);
        Vector<double> isHead = Simd.LanesFrom(k + 1, top) & ~Simd.LanesFrom(k + 2, top);
        v.SetAt(top, v.At(top) + new ComplexLanes<double>(shifts.Re & isHead, shifts.Im & isHead));

        ComplexColumn next = a[k + 1];
        Vector<double> along = default;
        for (nint i = top; i < end; i += Lanes)
        {
            ComplexLanes<double> product = w.At(i).PlusProduct(next.At(i), shifts);
            w.SetAt(i, product);
            along += Vector.MultiplyAddEstimate(v.ReAt(i), product.Re, v.ImAt(i) * product.Im);
        }

        var weight = new Vector<double>(weights[k]);
        var share = new Vector<double>(0.5 * weights[k] * weights[k] * Vector.Sum(along));
        for (nint i = top; i < end; i += Lanes)
            w.SetAt(i, (v.At(i) * share) - (w.At(i) * weight));

        RankUpdate.AddPair(a, v, w, first: k + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReflectLanes(int k, ref Vector<double> parts)
    {
        ComplexColumn v = work[k];
        ref ComplexLanes<double> x = ref Unsafe.As<Vector<double>, ComplexLanes<double>>(ref parts);
        ProductSums sums = default;
        for (int i = k + 1; i < size; i++)
            sums.Add(Unsafe.Add(ref x, i), v.Spread(i));

        ComplexLanes<double> along = sums.WithConjugate * new Vector<double>(-weights[k]);
        for (int i = k + 1; i < size; i++)
            Unsafe.Add(ref x, i) = Unsafe.Add(ref x, i).PlusProduct(v.Spread(i), along);
    }
}

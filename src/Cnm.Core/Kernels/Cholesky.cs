namespace Cnm.Kernels;

/// <summary>
/// Cholesky factors of small matrices, without allocation. Factoring returns log det, or NaN unless the matrix is
/// positive definite.
/// </summary>
internal static class Cholesky
{
    /// <summary>Overwrites the leading block of a Hermitian matrix with the lower triangular L of L·Lᴴ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Factor(ComplexMatrix matrix, int size)
    {
        var determinant = new LogProduct();
        for (int k = 0; k < size; k++)
        {
            ComplexColumn column = matrix[k];
            CholeskyColumns.SubtractEarlier(matrix, size, k);
            double pivot = column[k].Real;
            if (!(pivot > 0))
                return double.NaN;

            determinant.Multiply(pivot);
            var scale = new Vector<double>(1 / Math.Sqrt(pivot));
            for (nint i = 0; i < matrix.Stride; i += Vector<double>.Count)
            {
                Vector<double> lowerScale = Simd.LanesFrom(k, i) & scale;
                column.ReAt(i) *= lowerScale;
                column.ImAt(i) *= lowerScale;
            }
        }

        return determinant.Log;
    }

    /// <summary>Writes L⁻¹, from L⁻¹·L = I solved one column at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Invert(ComplexMatrix lower, ComplexMatrix inverse)
    {
        for (int k = lower.Columns - 1; k >= 0; k--)
        {
            ComplexColumn column = inverse[k];
            double reciprocal = 1 / lower[k, k].Real;
            if (k + 1 < lower.Columns)
                column.SetProduct(inverse, lower[k], k + 1, lower.Columns);
            else
                column.Clear();
            column.Set(column, -reciprocal);
            column[k] = reciprocal;
        }
    }

    /// <summary>
    /// Overwrites the lower triangle of a real symmetric matrix with L, and each further row b, up to
    /// <paramref name="rows"/>, with L⁻¹b. Above the diagonal it leaves zeros. The stride is a multiple of four.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Factor(Span<double> matrix, int stride, int size, int rows, Span<double> scratch)
    {
        if (!PanelCholesky.TryFactor(matrix, stride, size, rows, scratch))
            return double.NaN;

        var determinant = new LogProduct();
        foreach (double pivot in scratch[..size])
            determinant.Multiply(pivot);
        return determinant.Log;
    }

    /// <summary>Overwrites y with the x of Lᵀx = y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveTransposed(ReadOnlySpan<double> lower, int stride, Span<double> y)
    {
        for (int k = y.Length - 1; k >= 0; k--)
        {
            ReadOnlySpan<double> row = lower.Slice(k * stride, k + 1);
            double x = y[k] * (1 / row[k]);
            y[k] = x;

            // The entries that the next steps wait for come first.
            int j = k;
            for (; j % Vector<double>.Count != 0; j--)
                y[j - 1] -= row[j - 1] * x;
            for (j -= Vector<double>.Count; j >= 0; j -= Vector<double>.Count)
            {
                Vector<double> entries = Vector.LoadUnsafe(in row[0], (nuint)j);
                Vector<double> rest = Vector.LoadUnsafe(ref y[0], (nuint)j);
                Simd.SubtractProduct(entries, new Vector<double>(x), rest).StoreUnsafe(ref y[0], (nuint)j);
            }
        }
    }

    /// <summary>Entry (i, i) of (L·Lᵀ)⁻¹.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double InverseDiagonal(Span<double> lower, int stride, int size, int i, Span<double> scratch)
    {
        int start = i / Vector<double>.Count * Vector<double>.Count;
        scratch[..stride].Clear();
        double sum = 0;
        for (int k = i; k < size; k++)
        {
            double unit = k == i ? 1 : 0;
            double solved = Dot(ref scratch[start], ref lower[(k * stride) + start], k - start);
            double y = (unit - solved) / lower[(k * stride) + k];
            scratch[k] = y;
            sum += y * y;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ref double zeroPadded, ref double other, int length)
    {
        Vector<double> sum = default;
        for (nuint j = 0; j < (nuint)length; j += (nuint)Vector<double>.Count)
        {
            Vector<double> left = Vector.LoadUnsafe(ref zeroPadded, j);
            Vector<double> right = Vector.LoadUnsafe(ref other, j);
            sum = Vector.MultiplyAddEstimate(left, right, sum);
        }

        return Vector.Sum(sum);
    }

    // A logarithm costs as much as a whole column here, so factors are multiplied for as long as that is safe.
    private struct LogProduct()
    {
        private const double MinProduct = 1e-150;
        private const double MaxProduct = 1e150;

        private double product = 1;
        private double logs;

        public readonly double Log => logs + Math.Log(product);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Multiply(double factor)
        {
            product *= factor;
            if (product is < MinProduct or > MaxProduct)
            {
                logs = Log;
                product = 1;
            }
        }
    }
}

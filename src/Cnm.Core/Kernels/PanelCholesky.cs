using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Cnm.Kernels;

/// <summary>
/// The Cholesky factor of a real matrix that is stored row after row, four columns at a time. Those four entries of a
/// row make one vector, so no sum runs across lanes.
/// </summary>
internal static class PanelCholesky
{
    /// <summary>The columns of a panel. A row's stride is a multiple of this.</summary>
    public const int Width = 4;

    /// <summary>Does the work of the real <c>Cholesky.Factor</c>, and writes the squares of L's diagonal.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryFactor(Span<double> matrix, int stride, int size, int rows, Span<double> pivots)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(stride, Simd.Pad(size, Width));
        ArgumentOutOfRangeException.ThrowIfLessThan(matrix.Length, rows * stride);
        Span<Vector256<double>> transposed = stackalloc Vector256<double>[size];
        for (int first = 0; first < size; first += Width)
        {
            int width = Math.Min(Width, size - first);
            if (first > 0)
                SubtractEarlierColumns(matrix, stride, first, width, rows, transposed);
            if (!TryFinishPanel(matrix, stride, first, width, rows, pivots))
                return false;
        }

        return true;
    }

    // A[i, first + c] −= Σ L[i, j]·L[first + c, j] over j < first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractEarlierColumns(
        Span<double> matrix,
        int stride,
        int first,
        int width,
        int rows,
        Span<Vector256<double>> transposed
    )
    {
        ref double target = ref Unsafe.As<Vector256<double>, double>(ref transposed[0]);
        if (width < Width)
            transposed[..first].Clear();
        for (int c = 0; c < width; c++)
        {
            ref double source = ref matrix[(first + c) * stride];
            for (nint j = 0; j < first; j += Width)
            {
                ref double entry = ref Unsafe.Add(ref target, (j * Width) + c);
                entry = Unsafe.Add(ref source, j);
                Unsafe.Add(ref entry, Width) = Unsafe.Add(ref source, j + 1);
                Unsafe.Add(ref entry, 2 * Width) = Unsafe.Add(ref source, j + 2);
                Unsafe.Add(ref entry, 3 * Width) = Unsafe.Add(ref source, j + 3);
            }
        }

        int row = first;
        for (; row + 4 <= rows; row += 4)
            SubtractFromRows<ICount.Four>(ref matrix[row * stride], stride, first, ref transposed[0]);
        for (; row < rows; row++)
            SubtractFromRows<ICount.One>(ref matrix[row * stride], stride, first, ref transposed[0]);
    }

    // Even and odd columns are summed apart, which hides the latency of a multiply-add.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractFromRows<TRows>(ref double row0, nint stride, nint first, ref Vector256<double> panel)
        where TRows : ICount
    {
        nint step = TRows.Value > 1 ? stride : 0;
        ref double row1 = ref Unsafe.Add(ref row0, step);
        ref double row2 = ref Unsafe.Add(ref row1, step);
        ref double row3 = ref Unsafe.Add(ref row2, step);
        PairedSum sum0 = default;
        PairedSum sum1 = default;
        PairedSum sum2 = default;
        PairedSum sum3 = default;
        for (nint j = 0; j < first; j += 2)
        {
            Vector256<double> even = Unsafe.Add(ref panel, j);
            Vector256<double> odd = Unsafe.Add(ref panel, j + 1);
            sum0.Add(ref row0, j, even, odd);
            if (TRows.Value > 1)
            {
                sum1.Add(ref row1, j, even, odd);
                sum2.Add(ref row2, j, even, odd);
                sum3.Add(ref row3, j, even, odd);
            }
        }

        VectorAt(ref row0, first) -= sum0.Total;
        if (TRows.Value > 1)
        {
            VectorAt(ref row1, first) -= sum1.Total;
            VectorAt(ref row2, first) -= sum2.Total;
            VectorAt(ref row3, first) -= sum3.Total;
        }
    }

    // Factors the block on the diagonal, and solves each row by it. Past the matrix's size the block is the identity.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryFinishPanel(
        Span<double> matrix,
        int stride,
        int first,
        int width,
        int rows,
        Span<double> pivots
    )
    {
        ref double corner = ref matrix[first * (stride + 1)];
        Vector256<double> row1 = width > 1 ? VectorAt(ref corner, stride) : Vector256.Create(0.0, 1, 0, 0);
        Vector256<double> row2 = width > 2 ? VectorAt(ref corner, 2 * stride) : Vector256.Create(0.0, 0, 1, 0);
        Vector256<double> row3 = width > 3 ? VectorAt(ref corner, 3 * stride) : Vector256.Create(0.0, 0, 0, 1);

        // As U·D·Uᵀ with a unit diagonal in U, so that no square root stands between one pivot and the next.
        double d0 = corner;
        double inverse0 = 1 / d0;
        double u10 = row1[0] * inverse0;
        double u20 = row2[0] * inverse0;
        double u30 = row3[0] * inverse0;
        double d1 = row1[1] - (u10 * row1[0]);
        double a21 = row2[1] - (u20 * row1[0]);
        double a31 = row3[1] - (u30 * row1[0]);
        double inverse1 = 1 / d1;
        double u21 = a21 * inverse1;
        double u31 = a31 * inverse1;
        double d2 = row2[2] - (u20 * row2[0]) - (u21 * a21);
        double a32 = row3[2] - (u30 * row2[0]) - (u31 * a21);
        double u32 = a32 / d2;
        double d3 = row3[3] - (u30 * row3[0]) - (u31 * a31) - (u32 * a32);
        var d = Vector256.Create(d0, d1, d2, d3);
        if (!Vector256.GreaterThanAll(d, Vector256<double>.Zero))
            return false;

        d.CopyTo(pivots[first..]);
        Vector256<double> roots = Vector256.Sqrt(d);
        Vector256<double> scales = Vector256<double>.One / roots;
        var column0 = Vector256.Create(0, -u10, -u20, -u30);
        var column1 = Vector256.Create(0, 0, -u21, -u31);
        var column2 = Vector256.Create(0, 0, 0, -u32);
        for (int row = first; row < rows; row++)
        {
            ref Vector256<double> entries = ref VectorAt(ref corner, (row - first) * stride);
            Vector256<double> x = entries;
            x = Vector256.MultiplyAddEstimate(Spread(x, 0), column0, x);
            x = Vector256.MultiplyAddEstimate(Spread(x, 1), column1, x);
            x = Vector256.MultiplyAddEstimate(Spread(x, 2), column2, x);
            entries = x * scales;
        }

        for (int c = 0; c < width; c++)
        {
            Span<double> fromDiagonal = matrix.Slice((first + c) * (stride + 1), stride - first - c);
            fromDiagonal.Clear();
            fromDiagonal[0] = roots[c];
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Vector256<double> VectorAt(ref double start, nint offset) =>
        ref Unsafe.As<double, Vector256<double>>(ref Unsafe.Add(ref start, offset));

    // One of the first three lanes, in every lane.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Spread(Vector256<double> value, int lane)
    {
        if (!Avx2.IsSupported)
            return Vector256.Create(value[lane]);
        if (lane == 0)
            return Avx2.BroadcastScalarToVector256(value.GetLower());
        return lane == 1 ? Avx2.Permute4x64(value, 0b01_01_01_01) : Avx2.Permute4x64(value, 0b10_10_10_10);
    }

    private struct PairedSum
    {
        private Vector256<double> evens;
        private Vector256<double> odds;

        public readonly Vector256<double> Total
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => evens + odds;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(ref double row, nint j, Vector256<double> even, Vector256<double> odd)
        {
            evens = Vector256.MultiplyAddEstimate(Vector256.Create(Unsafe.Add(ref row, j)), even, evens);
            odds = Vector256.MultiplyAddEstimate(Vector256.Create(Unsafe.Add(ref row, j + 1)), odd, odds);
        }
    }
}

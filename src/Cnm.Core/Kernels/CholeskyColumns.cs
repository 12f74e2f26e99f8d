namespace Cnm.Kernels;

/// <summary>
/// The costly step of a complex Cholesky factorisation: L[i, k] −= Σ L[i, j]·conj L[k, j] over j &lt; k.
/// </summary>
internal static class CholeskyColumns
{
    // A matrix of this size is far larger than the nearest cache, so each pass over it serves two columns.
    private const int LeastSizeForPairs = 96;

    /// <summary>
    /// Does it for one column, from the vector that holds the diagonal on. Take the columns in order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractEarlier(ComplexMatrix matrix, int size, int k)
    {
        bool isPaired = size >= LeastSizeForPairs && (k | 1) < size;
        if (isPaired && k % 2 == 0)
            SubtractColumnsFromPair(matrix, k);
        else
            SubtractColumns(matrix, k, from: isPaired ? k - 1 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractColumns(ComplexMatrix matrix, int k, int from)
    {
        nint top = k & -Vector<double>.Count;
        for (; top + Vector<double>.Count < matrix.Stride; top += 2 * Vector<double>.Count)
            SubtractFromRows<ICount.Two>(matrix, k, from, top);
        if (top < matrix.Stride)
            SubtractFromRows<ICount.One>(matrix, k, from, top);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractFromRows<TVectors>(ComplexMatrix matrix, int k, int from, nint top)
        where TVectors : ICount
    {
        nint pitch = matrix.Pitch;
        nint below = top + Vector<double>.Count;
        ProductSums upperSums = default;
        ProductSums lowerSums = default;
        ComplexColumn column = matrix[from];
        for (int j = from; j < k; j++)
        {
            var factor = column.Spread(k);
            upperSums.Add(column.At(top), factor);
            if (TVectors.Value > 1)
                lowerSums.Add(column.At(below), factor);
            column = column.Next(pitch);
        }

        column.SetAt(top, column.At(top) - upperSums.WithConjugate);
        if (TVectors.Value > 1)
            column.SetAt(below, column.At(below) - lowerSums.WithConjugate);
    }

    // The same for the columns k and k + 1, over all columns before k.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractColumnsFromPair(ComplexMatrix matrix, int k)
    {
        nint pitch = matrix.Pitch;
        nint lanes = Vector<double>.Count;
        nint top = k & -lanes;
        if ((matrix.Stride - top) / lanes % 2 == 1)
        {
            // The rest go two vectors at a time.
            SubtractFromOneVector(matrix, k, top);
            top += lanes;
        }

        for (; top < matrix.Stride; top += 2 * lanes)
        {
            ComplexLanes<double> upperLeft = default;
            ComplexLanes<double> lowerLeft = default;
            ComplexLanes<double> upperRight = default;
            ComplexLanes<double> lowerRight = default;
            ComplexColumn rows = matrix[0].Next(top);
            ComplexColumn factors = matrix[0].Next(k);
            for (int j = 0; j < k; j++)
            {
                ComplexLanes<double> upper = rows.At(0);
                ComplexLanes<double> lower = rows.At(lanes);
                ComplexLanes<double> factor = factors.Spread(0);
                upperLeft = upperLeft.PlusProductWithConjugate(upper, factor);
                lowerLeft = lowerLeft.PlusProductWithConjugate(lower, factor);
                factor = factors.Spread(1);
                upperRight = upperRight.PlusProductWithConjugate(upper, factor);
                lowerRight = lowerRight.PlusProductWithConjugate(lower, factor);
                rows = rows.Next(pitch);
                factors = factors.Next(pitch);
            }

            ComplexColumn right = rows.Next(pitch);
            rows.SetAt(0, rows.At(0) - upperLeft);
            rows.SetAt(lanes, rows.At(lanes) - lowerLeft);
            right.SetAt(0, right.At(0) - upperRight);
            right.SetAt(lanes, right.At(lanes) - lowerRight);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractFromOneVector(ComplexMatrix matrix, int k, nint top)
    {
        ProductSums left = default;
        ProductSums right = default;
        for (int j = 0; j < k; j++)
        {
            ComplexColumn column = matrix[j];
            left.Add(column.At(top), column.Spread(k));
            right.Add(column.At(top), column.Spread(k + 1));
        }

        matrix[k].SetAt(top, matrix[k].At(top) - left.WithConjugate);
        matrix[k + 1].SetAt(top, matrix[k + 1].At(top) - right.WithConjugate);
    }
}

namespace Cnm.Kernels;

/// <summary>Adds outer products to a matrix. Their rows stay in registers while the columns pass by.</summary>
internal static class RankUpdate
{
    // In a taller matrix it is quicker to go down each column, in the order of memory.
    private const int MaxRowsInRegisters = 32;

    private static int Lanes => Vector<double>.Count;

    /// <summary>matrix += scale·u·vᴴ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddOuter(ComplexMatrix matrix, ComplexColumn u, ComplexColumn v, double scale)
    {
        int columns = matrix.Columns;
        if (matrix.Rows > MaxRowsInRegisters)
        {
            for (int column = 0; column < columns; column++)
                matrix[column].Add(u, Complex.Conjugate(v[column]) * scale);
            return;
        }

        nint pitch = matrix.Pitch;
        for (nint top = 0; top < matrix.Stride; top += Lanes)
        {
            ComplexLanes<double> scaled = u.At(top) * new Vector<double>(scale);
            ComplexColumn rows = matrix[0].Next(top);
            for (int column = 0; column < columns; column++)
            {
                rows.SetAt(0, rows.At(0).PlusProductWithConjugate(scaled, v.Spread(column)));
                rows = rows.Next(pitch);
            }
        }
    }

    /// <summary>
    /// matrix += u·vᴴ + v·uᴴ, in the columns from <paramref name="first"/> on. Of the rows before that one, only those
    /// in the same vector change.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddPair(ComplexMatrix matrix, ComplexColumn u, ComplexColumn v, int first = 0)
    {
        int columns = matrix.Columns;
        nint pitch = matrix.Pitch;
        nint end = matrix.Stride;
        nint start = first & -Lanes;
        if (matrix.Rows - first > MaxRowsInRegisters)
        {
            for (int column = first; column < columns; column++)
            {
                ComplexColumn target = matrix[column];
                var onU = v.Spread(column);
                var onV = u.Spread(column);
                for (nint i = start; i < end; i += Lanes)
                    target.SetAt(i, PlusPair(target.At(i), u.At(i), onU, v.At(i), onV));
            }

            return;
        }

        for (nint top = start; top < end; top += Lanes)
        {
            ComplexLanes<double> uRows = u.At(top);
            ComplexLanes<double> vRows = v.At(top);
            ComplexColumn rows = matrix[first].Next(top);
            for (int column = first; column < columns; column++)
            {
                rows.SetAt(0, PlusPair(rows.At(0), uRows, v.Spread(column), vRows, u.Spread(column)));
                rows = rows.Next(pitch);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexLanes<double> PlusPair(
        ComplexLanes<double> entries,
        ComplexLanes<double> u,
        ComplexLanes<double> onU,
        ComplexLanes<double> v,
        ComplexLanes<double> onV
    ) => entries.PlusProductWithConjugate(u, onU).PlusProductWithConjugate(v, onV);
}

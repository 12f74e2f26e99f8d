namespace Cnm.Kernels;

/// <summary>The dot product of each of a matrix's columns with one vector.</summary>
internal static class AdjointProduct
{
    /// <summary>Writes matrixᴴ·x, four entries at a time. The result must not be x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(ComplexMatrix matrix, ComplexColumn x, ComplexColumn result)
    {
        result.Clear();
        nint pitch = matrix.Pitch;
        nint end = matrix.Stride;
        int column = 0;
        for (; column + 4 <= matrix.Columns; column += 4)
        {
            ComplexLanes<double> a = default;
            ComplexLanes<double> b = default;
            ComplexLanes<double> c = default;
            ComplexLanes<double> d = default;
            ComplexColumn first = matrix[column];
            for (nint i = 0; i < end; i += Vector<double>.Count)
            {
                ComplexLanes<double> rows = x.At(i);
                a = a.PlusProductWithConjugate(rows, first.At(i));
                b = b.PlusProductWithConjugate(rows, first.At(i + pitch));
                c = c.PlusProductWithConjugate(rows, first.At(i + (2 * pitch)));
                d = d.PlusProductWithConjugate(rows, first.At(i + (3 * pitch)));
            }

            LaneSums.Add(a.Re, b.Re, c.Re, d.Re, ref result.Re[column]);
            LaneSums.Add(a.Im, b.Im, c.Im, d.Im, ref result.Im[column]);
        }

        for (; column < matrix.Columns; column++)
            result[column] = matrix[column].Dot(x);
    }
}

namespace Cnm.Kernels;

/// <summary>
/// The whole diagonal of (L·Lᵀ)⁻¹: the squared norms of the columns of L⁻¹, one column to a SIMD lane.
/// </summary>
internal static class InverseDiagonal
{
    private const int RowsAtOnce = 4;

    /// <param name="lower">L, row after row.</param>
    /// <param name="stride">The length of a row.</param>
    /// <param name="size">The matrix's side.</param>
    /// <param name="diagonal">Receives the result. It is padded to a multiple of <see cref="Simd.MaxFloats"/>.</param>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(ReadOnlySpan<double> lower, int stride, int size, Span<double> diagonal)
    {
        Span<Columns> inverse = stackalloc Columns[size];
        Span<double> negatedReciprocals = stackalloc double[size];
        for (int k = 0; k < size; k++)
            negatedReciprocals[k] = -1 / lower[k * (stride + 1)];

        for (int first = 0; first < size; first += Columns.Count)
        {
            Columns squares = default;
            int done = 0;
            for (; first + done + RowsAtOnce <= size; done += RowsAtOnce)
            {
                ref double row = ref Unsafe.AsRef(in lower[((first + done) * stride) + first]);
                SolveFourRows(ref row, stride, done, ref negatedReciprocals[first + done], ref inverse[0]);
            }

            for (; first + done < size; done++)
            {
                ReadOnlySpan<double> row = lower.Slice(((first + done) * stride) + first, done);
                Columns sum = Columns.NegatedUnit(done);
                for (int j = 0; j < row.Length; j++)
                    sum = sum.Plus(row[j], inverse[j]);
                inverse[done] = sum.Times(negatedReciprocals[first + done]);
            }

            foreach (Columns row in inverse[..done])
                squares = new Columns(squares.Left + (row.Left * row.Left), squares.Right + (row.Right * row.Right));
            squares.Left.CopyTo(diagonal[first..]);
            squares.Right.CopyTo(diagonal[(first + Vector<double>.Count)..]);
        }
    }

    // Four rows of two vectors make eight sums, which hides the latency of a multiply-add.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SolveFourRows(ref double row0, nint stride, nint done, ref double scales, ref Columns inverse)
    {
        ref double row1 = ref Unsafe.Add(ref row0, stride);
        ref double row2 = ref Unsafe.Add(ref row1, stride);
        ref double row3 = ref Unsafe.Add(ref row2, stride);
        Columns x0 = Columns.NegatedUnit(done);
        Columns x1 = Columns.NegatedUnit(done + 1);
        Columns x2 = Columns.NegatedUnit(done + 2);
        Columns x3 = Columns.NegatedUnit(done + 3);
        ref Columns next = ref inverse;
        for (nint j = 0; j < done; j++)
        {
            Columns earlier = next;
            x0 = x0.Plus(Unsafe.Add(ref row0, j), earlier);
            x1 = x1.Plus(Unsafe.Add(ref row1, j), earlier);
            x2 = x2.Plus(Unsafe.Add(ref row2, j), earlier);
            x3 = x3.Plus(Unsafe.Add(ref row3, j), earlier);
            next = ref Unsafe.Add(ref next, 1);
        }

        x0 = x0.Times(scales);
        x1 = x1.Plus(Unsafe.Add(ref row1, done), x0);
        x2 = x2.Plus(Unsafe.Add(ref row2, done), x0);
        x3 = x3.Plus(Unsafe.Add(ref row3, done), x0);
        x1 = x1.Times(Unsafe.Add(ref scales, 1));
        x2 = x2.Plus(Unsafe.Add(ref row2, done + 1), x1);
        x3 = x3.Plus(Unsafe.Add(ref row3, done + 1), x1);
        x2 = x2.Times(Unsafe.Add(ref scales, 2));
        x3 = x3.Plus(Unsafe.Add(ref row3, done + 2), x2);
        next = x0;
        Unsafe.Add(ref next, 1) = x1;
        Unsafe.Add(ref next, 2) = x2;
        Unsafe.Add(ref next, 3) = x3.Times(Unsafe.Add(ref scales, 3));
    }

    /// <summary>One row of two vectors' worth of columns.</summary>
    private readonly struct Columns(Vector<double> left, Vector<double> right)
    {
        public readonly Vector<double> Left = left;
        public readonly Vector<double> Right = right;

        public static int Count => 2 * Vector<double>.Count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Columns NegatedUnit(long column)
        {
            var minusOne = new Vector<double>(-1);
            Vector<long> fromColumn = new Vector<long>(column) - Vector<long>.Indices;
            Vector<long> isLeft = Vector.Equals(fromColumn, default);
            Vector<long> isRight = Vector.Equals(fromColumn, new Vector<long>(Vector<double>.Count));
            return new Columns(isLeft.As<long, double>() & minusOne, isRight.As<long, double>() & minusOne);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Columns Plus(double weight, Columns other)
        {
            var weights = new Vector<double>(weight);
            return new Columns(
                Vector.MultiplyAddEstimate(weights, other.Left, Left),
                Vector.MultiplyAddEstimate(weights, other.Right, Right)
            );
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Columns Times(double scale) => new Columns(Left * scale, Right * scale);
    }
}

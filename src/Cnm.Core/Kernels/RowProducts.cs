using System.Runtime.Intrinsics;

namespace Cnm.Kernels;

/// <summary>
/// The dot product of every row of one real matrix with every row of another, C += A·Bᵀ. The rows are in single or
/// double precision, and C is in double.
/// </summary>
internal static class RowProducts
{
    /// <summary>B has room for a multiple of this many rows, and C for as many columns.</summary>
    public const int RowBlock = 4;

    /// <summary>The length of a row of doubles is a multiple of this, and that of singles of twice this.</summary>
    public const int LengthBlock = 8;

    /// <summary>
    /// Adds a_i·b_j to c[i·cStride + j]; with <paramref name="lowerOnly"/>, blocks above the diagonal are skipped.
    /// </summary>
    public static void Add(
        Span<double> a,
        Span<double> b,
        int rows,
        int length,
        Span<double> c,
        int cStride,
        bool lowerOnly = false
    ) => Add(a, b, new Shape(rows, length, Stride: length), c, cStride, lowerOnly);

    /// <summary>The same for rows of either precision, which may have gaps between them.</summary>
    public static void Add<T>(Span<T> a, Span<T> b, Shape shape, Span<double> c, int cStride, bool lowerOnly)
    {
        if (Vector512.IsHardwareAccelerated)
            Add<Simd512<T>, Vector512<T>, T>(a, b, shape, c, cStride, lowerOnly);
        else
            Add<PortableSimd<T>, Vector<T>, T>(a, b, shape, c, cStride, lowerOnly);
    }

    /// <summary>The same on vectors of a chosen width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add<TSimd, TVector, T>(
        Span<T> a,
        Span<T> b,
        Shape shape,
        Span<double> c,
        int cStride,
        bool lowerOnly
    )
        where TSimd : ISimd<TVector, T>
        where TVector : struct
    {
        (int rows, int length, int stride) = shape;
        int columns = Simd.Pad(rows, RowBlock);
        ArgumentOutOfRangeException.ThrowIfLessThan(a.Length, rows * stride);
        ArgumentOutOfRangeException.ThrowIfLessThan(b.Length, columns * stride);
        ArgumentOutOfRangeException.ThrowIfLessThan(c.Length, ((rows - 1) * cStride) + columns);

        // Four rows of B stay in the nearest cache while those of A pass by.
        for (int j = 0; j < columns; j += RowBlock)
        {
            ref T held = ref b[j * stride];
            int i = lowerOnly ? j : 0;
            while (i < rows)
            {
                ref T passing = ref a[i * stride];
                ref double sums = ref c[(i * cStride) + j];

                // Four rows go as two and two, since a lone row has too few sums to hide their latency.
                int height = rows - i == 4 ? 2 : Math.Min(rows - i, 3);
                if (height == 3)
                    Tile<TSimd, TVector, T, ICount.Three>(ref passing, ref held, length, stride, ref sums, cStride);
                else if (height == 2)
                    Tile<TSimd, TVector, T, ICount.Two>(ref passing, ref held, length, stride, ref sums, cStride);
                else
                    Tile<TSimd, TVector, T, ICount.One>(ref passing, ref held, length, stride, ref sums, cStride);
                i += height;
            }
        }
    }

    // Up to three rows of A against four of B: twelve sums and four operands fill sixteen registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile<TSimd, TVector, T, THeight>(
        ref T a,
        ref T b,
        nint length,
        nint stride,
        ref double c,
        nint cStride
    )
        where TSimd : ISimd<TVector, T>
        where TVector : struct
        where THeight : ICount
    {
        TVector c00 = default;
        TVector c01 = default;
        TVector c02 = default;
        TVector c03 = default;
        TVector c10 = default;
        TVector c11 = default;
        TVector c12 = default;
        TVector c13 = default;
        TVector c20 = default;
        TVector c21 = default;
        TVector c22 = default;
        TVector c23 = default;
        ref T a1 = ref Unsafe.Add(ref a, THeight.Value > 1 ? stride : 0);
        ref T a2 = ref Unsafe.Add(ref a1, THeight.Value > 2 ? stride : 0);
        ref T b1 = ref Unsafe.Add(ref b, stride);
        ref T b2 = ref Unsafe.Add(ref b1, stride);
        ref T b3 = ref Unsafe.Add(ref b2, stride);
        for (nint k = 0; k < length; k += TSimd.Count)
        {
            TVector x0 = TSimd.Load(ref a, k);
            TVector x1 = THeight.Value > 1 ? TSimd.Load(ref a1, k) : default;
            TVector x2 = THeight.Value > 2 ? TSimd.Load(ref a2, k) : default;
            Step<TSimd, TVector, T, THeight>(TSimd.Load(ref b, k), x0, x1, x2, ref c00, ref c10, ref c20);
            Step<TSimd, TVector, T, THeight>(TSimd.Load(ref b1, k), x0, x1, x2, ref c01, ref c11, ref c21);
            Step<TSimd, TVector, T, THeight>(TSimd.Load(ref b2, k), x0, x1, x2, ref c02, ref c12, ref c22);
            Step<TSimd, TVector, T, THeight>(TSimd.Load(ref b3, k), x0, x1, x2, ref c03, ref c13, ref c23);
        }

        TSimd.AddSums(c00, c01, c02, c03, ref c);
        if (THeight.Value > 1)
            TSimd.AddSums(c10, c11, c12, c13, ref Unsafe.Add(ref c, cStride));
        if (THeight.Value > 2)
            TSimd.AddSums(c20, c21, c22, c23, ref Unsafe.Add(ref c, 2 * cStride));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step<TSimd, TVector, T, THeight>(
        TVector y,
        TVector x0,
        TVector x1,
        TVector x2,
        ref TVector sum0,
        ref TVector sum1,
        ref TVector sum2
    )
        where TSimd : ISimd<TVector, T>
        where TVector : struct
        where THeight : ICount
    {
        sum0 = TSimd.MultiplyAdd(x0, y, sum0);
        if (THeight.Value > 1)
            sum1 = TSimd.MultiplyAdd(x1, y, sum1);
        if (THeight.Value > 2)
            sum2 = TSimd.MultiplyAdd(x2, y, sum2);
    }

    /// <summary>The shape that A and B share.</summary>
    /// <param name="Rows">How many rows each has.</param>
    /// <param name="Length">How many entries of a row count.</param>
    /// <param name="Stride">The distance from one row's start to the next.</param>
    public readonly record struct Shape(int Rows, int Length, int Stride);
}

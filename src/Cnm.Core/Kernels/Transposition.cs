using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Cnm.Kernels;

/// <summary>Moves series of floats between rows of their own and the lanes of vectors, one series to a lane.</summary>
internal static class Transposition
{
    private const int Side = 8;

    // Where successive vectors start.
    private static ReadOnlySpan<int> InOrder => [0, 8, 16, 24, 32, 40, 48, 56];

    /// <summary>vectors[i][lane] = scale·rows[starts[lane] + i].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToLanes(
        ReadOnlySpan<float> rows,
        ReadOnlySpan<int> starts,
        float scale,
        Span<Vector<float>> vectors
    )
    {
        CheckBounds(rows.Length, starts, vectors.Length);
        ref float source = ref MemoryMarshal.GetReference(rows);
        ref float target = ref Unsafe.As<Vector<float>, float>(ref vectors[0]);
        int done = 0;
        for (; Simd.IsAvx2 && done + Side <= vectors.Length; done += Side)
            Square(ref Unsafe.Add(ref source, done), starts, ref Unsafe.Add(ref target, done * Side), InOrder, scale);

        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            for (int i = done; i < vectors.Length; i++)
                Unsafe.Add(ref target, (i * Vector<float>.Count) + lane) = scale * rows[starts[lane] + i];
        }
    }

    /// <summary>rows[starts[lane] + i] = vectors[i][lane].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToRows(Span<Vector<float>> vectors, Span<float> rows, ReadOnlySpan<int> starts)
    {
        CheckBounds(rows.Length, starts, vectors.Length);
        ref float source = ref Unsafe.As<Vector<float>, float>(ref vectors[0]);
        int done = 0;
        for (; Simd.IsAvx2 && done + Side <= vectors.Length; done += Side)
            Square(ref Unsafe.Add(ref source, done * Side), InOrder, ref rows[done], starts, scale: 1);

        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            for (int i = done; i < vectors.Length; i++)
                rows[starts[lane] + i] = Unsafe.Add(ref source, (i * Vector<float>.Count) + lane);
        }
    }

    private static void CheckBounds(int total, ReadOnlySpan<int> starts, int length)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(starts.Length, Vector<float>.Count);
        foreach (int start in starts)
            ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)start, (ulong)Math.Max(total - length, 0));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, total);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Square(
        ref float source,
        ReadOnlySpan<int> from,
        ref float target,
        ReadOnlySpan<int> to,
        float scale
    )
    {
        HalfSquare(ref source, from, ref target, to, scale);
        HalfSquare(ref Unsafe.Add(ref source, Side / 2), from, ref target, to[(Side / 2)..], scale);
    }

    // Four floats of each of eight rows become four rows of eight. Each half of a vector is a square of its own.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void HalfSquare(
        ref float source,
        ReadOnlySpan<int> from,
        ref float target,
        ReadOnlySpan<int> to,
        float scale
    )
    {
        Vector256<float> a = Halves(ref source, from[0], from[4]) * scale;
        Vector256<float> b = Halves(ref source, from[1], from[5]) * scale;
        Vector256<float> c = Halves(ref source, from[2], from[6]) * scale;
        Vector256<float> d = Halves(ref source, from[3], from[7]) * scale;
        Vector256<float> lowAc = Avx.UnpackLow(a, c);
        Vector256<float> lowBd = Avx.UnpackLow(b, d);
        Vector256<float> highAc = Avx.UnpackHigh(a, c);
        Vector256<float> highBd = Avx.UnpackHigh(b, d);
        Avx.UnpackLow(lowAc, lowBd).StoreUnsafe(ref target, (nuint)to[0]);
        Avx.UnpackHigh(lowAc, lowBd).StoreUnsafe(ref target, (nuint)to[1]);
        Avx.UnpackLow(highAc, highBd).StoreUnsafe(ref target, (nuint)to[2]);
        Avx.UnpackHigh(highAc, highBd).StoreUnsafe(ref target, (nuint)to[3]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Halves(ref float source, int lower, int upper) =>
        Vector256.Create(
            Vector128.LoadUnsafe(ref source, (nuint)lower),
            Vector128.LoadUnsafe(ref source, (nuint)upper)
        );
}

using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Cnm.Kernels;

/// <summary>Padding, masks and shuffles that the kernels share.</summary>
internal static class Simd
{
    /// <summary>Rows padded to this many floats, or half as many doubles, hold whole vectors of any width.</summary>
    public const int MaxFloats = 16;

    // Orders of four things, as shuffles spell them: 0 2 0 2, 1 3 1 3, 0 2 1 3 and 1 0 3 2.
    private const byte Evens = 0b10_00_10_00;
    private const byte Odds = 0b11_01_11_01;
    private const byte SwapMiddle = 0b11_01_10_00;
    private const byte SwapNeighbours = 0b10_11_00_01;

    /// <summary>Whether <see cref="Vector{T}"/> is AVX2's, whose own shuffles are quicker than portable ones.</summary>
    public static bool IsAvx2
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Avx2.IsSupported && Vector<byte>.Count == Vector256<byte>.Count;
    }

    /// <summary>The bits whose flipping conjugates interleaved complex numbers.</summary>
    public static Vector<float> SignsOfImaginaryParts
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new Vector<ulong>(1UL << 63).As<ulong, float>();
    }

    public static int Pad(int length, int multiple = MaxFloats) => (length + multiple - 1) / multiple * multiple;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<T>> AsVectors<T>(this Span<T> values)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(values);

    /// <summary>For a vector whose lane 0 is at an offset, a mask of the lanes at or past an index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> LanesFrom(long index, long offset)
    {
        Vector<long> positions = Vector<long>.Indices + new Vector<long>(offset);
        return Vector.GreaterThanOrEqual(positions, new Vector<long>(index)).As<long, double>();
    }

    /// <summary>Asks for memory that will soon be read. Any address is safe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch(void* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(address);
    }

    /// <summary>
    /// c − a·b, fused where the processor can. The compiler would spend an instruction on negating a.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> SubtractProduct<T>(Vector<T> a, Vector<T> b, Vector<T> c)
    {
        if (!IsAvx2 || !Fma.IsSupported)
            return PortableSimd<T>.MultiplyAdd(-a, b, c);

        Vector256<T> x = a.AsVector256();
        Vector256<T> y = b.AsVector256();
        Vector256<T> z = c.AsVector256();
        return typeof(T) == typeof(float)
            ? Fma.MultiplyAddNegated(x.AsSingle(), y.AsSingle(), z.AsSingle()).As<float, T>().AsVector()
            : Fma.MultiplyAddNegated(x.AsDouble(), y.AsDouble(), z.AsDouble()).As<double, T>().AsVector();
    }

    /// <summary>The lanes in the opposite order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Reverse(Vector<double> value)
    {
        if (Vector<double>.Count == 2)
            return Vector128.Shuffle(value.AsVector128(), Vector128.Create(1, 0)).AsVector();
        if (Vector<double>.Count == 4)
            return Vector256.Shuffle(value.AsVector256(), Vector256.Create(3, 2, 1, 0)).AsVector();
        return Vector512.Shuffle(value.AsVector512(), Vector512.Create(7, 6, 5, 4, 3, 2, 1, 0)).AsVector();
    }

    /// <summary>Swaps the real and imaginary parts of interleaved complex numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> SwapParts(Vector<float> pairs)
    {
        if (IsAvx2)
            return Avx.Permute(pairs.AsVector256(), SwapNeighbours).AsVector();

        Vector<ulong> words = pairs.As<float, ulong>();
        return ((words << 32) | (words >> 32)).As<ulong, float>();
    }

    /// <summary>Splits interleaved complex numbers into their real and imaginary parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<float> Re, Vector<float> Im) Split(Vector<ulong> first, Vector<ulong> second)
    {
        if (IsAvx2)
        {
            Vector256<float> a = first.AsVector256().AsSingle();
            Vector256<float> b = second.AsVector256().AsSingle();
            return (
                SwapMiddleWords(Avx.Shuffle(a, b, Evens)).AsVector(),
                SwapMiddleWords(Avx.Shuffle(a, b, Odds)).AsVector()
            );
        }

        Vector<uint> low = Vector.Narrow(first, second);
        Vector<uint> high = Vector.Narrow(first >> 32, second >> 32);
        return (low.As<uint, float>(), high.As<uint, float>());
    }

    /// <summary>The inverse of <see cref="Split"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<ulong> First, Vector<ulong> Second) Interleave(Vector<float> re, Vector<float> im)
    {
        if (IsAvx2)
        {
            Vector256<float> x = SwapMiddleWords(re.AsVector256());
            Vector256<float> y = SwapMiddleWords(im.AsVector256());
            return (Avx.UnpackLow(x, y).AsUInt64().AsVector(), Avx.UnpackHigh(x, y).AsUInt64().AsVector());
        }

        Vector<uint> low = re.As<float, uint>();
        Vector<uint> high = im.As<float, uint>();
        Vector<ulong> first = Vector.WidenLower(low) | (Vector.WidenLower(high) << 32);
        Vector<ulong> second = Vector.WidenUpper(low) | (Vector.WidenUpper(high) << 32);
        return (first, second);
    }

    /// <summary>
    /// The parts of a vector's worth of interleaved single-precision samples, in single or double precision. The
    /// samples go to the lanes in whichever fixed order is quickest.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<T> Re, Vector<T> Im) LoadPartsInAnyOrder<T>(ref float pairs)
    {
        if (IsAvx2 && typeof(T) == typeof(double))
        {
            Vector256<double> a = Avx.ConvertToVector256Double(Vector128.LoadUnsafe(ref pairs));
            Vector256<double> b = Avx.ConvertToVector256Double(Vector128.LoadUnsafe(ref pairs, 4));
            return (Avx.UnpackLow(a, b).As<double, T>().AsVector(), Avx.UnpackHigh(a, b).As<double, T>().AsVector());
        }

        if (IsAvx2)
        {
            Vector256<float> a = Vector256.LoadUnsafe(ref pairs);
            Vector256<float> b = Vector256.LoadUnsafe(ref pairs, 8);
            return (
                Avx.Shuffle(a, b, Evens).As<float, T>().AsVector(),
                Avx.Shuffle(a, b, Odds).As<float, T>().AsVector()
            );
        }

        bool isDouble = typeof(T) == typeof(double);
        Vector<ulong> first = Vector.LoadUnsafe(ref pairs).As<float, ulong>();
        Vector<ulong> second = isDouble
            ? first
            : Vector.LoadUnsafe(ref pairs, (nuint)Vector<float>.Count).As<float, ulong>();
        (Vector<float> re, Vector<float> im) = Split(first, second);
        return isDouble
            ? (Vector.WidenLower(re).As<double, T>(), Vector.WidenLower(im).As<double, T>())
            : (re.As<float, T>(), im.As<float, T>());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> SwapMiddleWords(Vector256<float> value) =>
        Avx2.Permute4x64(value.AsDouble(), SwapMiddle).AsSingle();
}

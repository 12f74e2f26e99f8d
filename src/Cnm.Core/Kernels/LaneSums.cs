using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Cnm.Kernels;

/// <summary>
/// Adds the sums of four vectors' lanes to four neighbouring doubles, which is cheaper than one by one.
/// </summary>
internal static class LaneSums
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add<T>(Vector<T> a, Vector<T> b, Vector<T> c, Vector<T> d, ref double totals)
    {
        if (Simd.IsAvx2)
            Add(a.AsVector256(), b.AsVector256(), c.AsVector256(), d.AsVector256(), ref totals);
        else
            AddEach(Vector.Sum(a), Vector.Sum(b), Vector.Sum(c), Vector.Sum(d), ref totals);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add<T>(Vector256<T> a, Vector256<T> b, Vector256<T> c, Vector256<T> d, ref double totals)
    {
        if (!Avx.IsSupported)
        {
            AddEach(Vector256.Sum(a), Vector256.Sum(b), Vector256.Sum(c), Vector256.Sum(d), ref totals);
            return;
        }

        Vector256<double> sums;
        if (typeof(T) == typeof(float))
        {
            Vector256<float> ab = Avx.HorizontalAdd(a.AsSingle(), b.AsSingle());
            Vector256<float> cd = Avx.HorizontalAdd(c.AsSingle(), d.AsSingle());
            Vector256<float> halves = Avx.HorizontalAdd(ab, cd);
            sums = Avx.ConvertToVector256Double(halves.GetLower() + halves.GetUpper());
        }
        else
        {
            Vector256<double> ab = Avx.HorizontalAdd(a.AsDouble(), b.AsDouble());
            Vector256<double> cd = Avx.HorizontalAdd(c.AsDouble(), d.AsDouble());
            sums = Avx.Permute2x128(ab, cd, 0x21) + Avx.Blend(ab, cd, 0b1100);
        }

        (Vector256.LoadUnsafe(ref totals) + sums).StoreUnsafe(ref totals);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddEach<T>(T a, T b, T c, T d, ref double totals)
    {
        totals += Widen(a);
        Unsafe.Add(ref totals, 1) += Widen(b);
        Unsafe.Add(ref totals, 2) += Widen(c);
        Unsafe.Add(ref totals, 3) += Widen(d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Widen<T>(T value) =>
        typeof(T) == typeof(float) ? Unsafe.BitCast<T, float>(value) : Unsafe.BitCast<T, double>(value);
}

using System.Runtime.Intrinsics;

namespace Cnm.Kernels;

/// <summary>The operations on vectors of 512 bits.</summary>
internal readonly struct Simd512<T> : ISimd<Vector512<T>, T>
{
    public static int Count => Vector512<T>.Count;

    public static Vector512<T> Load(ref T source, nint offset) => Vector512.LoadUnsafe(ref source, (nuint)offset);

    public static void Store(Vector512<T> value, ref T destination, nint offset) =>
        value.StoreUnsafe(ref destination, (nuint)offset);

    public static Vector512<T> Broadcast(T value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> MultiplyAdd(Vector512<T> a, Vector512<T> b, Vector512<T> c) =>
        typeof(T) == typeof(float)
            ? Vector512.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
            : Vector512.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSums(Vector512<T> a, Vector512<T> b, Vector512<T> c, Vector512<T> d, ref double totals) =>
        LaneSums.Add(Fold(a), Fold(b), Fold(c), Fold(d), ref totals);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<T> Fold(Vector512<T> value) => value.GetLower() + value.GetUpper();
}

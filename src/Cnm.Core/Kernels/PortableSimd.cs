namespace Cnm.Kernels;

/// <summary>The operations on vectors of the width that the runtime prefers.</summary>
internal readonly struct PortableSimd<T> : ISimd<Vector<T>, T>
{
    public static int Count => Vector<T>.Count;

    public static Vector<T> Load(ref T source, nint offset) => Vector.LoadUnsafe(ref source, (nuint)offset);

    public static void Store(Vector<T> value, ref T destination, nint offset) =>
        value.StoreUnsafe(ref destination, (nuint)offset);

    public static Vector<T> Broadcast(T value) => Vector.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> MultiplyAdd(Vector<T> a, Vector<T> b, Vector<T> c) =>
        typeof(T) == typeof(float)
            ? Vector.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
            : Vector.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSums(Vector<T> a, Vector<T> b, Vector<T> c, Vector<T> d, ref double totals) =>
        LaneSums.Add(a, b, c, d, ref totals);
}

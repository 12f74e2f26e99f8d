namespace Cnm.Kernels;

/// <summary>
/// Finds the minima of a sampled curve, most of which is slope that it passes over a vector at a time.
/// </summary>
internal static class LocalMinima
{
    /// <summary>
    /// The first interior point from an index on that is below the one before it and not above the one after, or −1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Next(ReadOnlySpan<double> values, int from)
    {
        int last = values.Length - 1;
        int i = Math.Max(from, 1);
        for (; i + Vector<double>.Count <= last; i += Vector<double>.Count)
        {
            ref readonly double start = ref values[i - 1];
            Vector<double> here = Vector.LoadUnsafe(in start, 1);
            Vector<long> hasFallen = Vector.LessThan(here, Vector.LoadUnsafe(in start));
            Vector<long> isMinimum = hasFallen & Vector.LessThanOrEqual(here, Vector.LoadUnsafe(in start, 2));
            if (isMinimum != Vector<long>.Zero)
                return i + Vector.IndexOfWhereAllBitsSet(isMinimum);
        }

        for (; i < last; i++)
        {
            if (values[i] < values[i - 1] && values[i] <= values[i + 1])
                return i;
        }

        return -1;
    }
}

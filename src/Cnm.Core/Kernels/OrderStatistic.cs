using System.Runtime.InteropServices;

namespace Cnm.Kernels;

/// <summary>Counts and ranks of values without a sort.</summary>
internal static class OrderStatistic
{
    private const int DigitBits = 11;
    private const int FloatBits = 32;

    /// <summary>How many values lie below a bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int CountBelow(ReadOnlySpan<float> values, float bound)
    {
        ReadOnlySpan<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        var bounds = new Vector<float>(bound);
        Vector<int> counts = default;
        foreach (Vector<float> vector in vectors)
            counts -= Vector.LessThan(vector, bounds);

        int count = Vector.Sum(counts);
        foreach (float value in values[(vectors.Length * Vector<float>.Count)..])
            count += value < bound ? 1 : 0;
        return count;
    }

    /// <summary>
    /// The value that a sort would put at an index. None may be negative: then they are in the order of their bits, and
    /// a histogram finds one digit of the answer after another.
    /// </summary>
    /// <param name="values">The values.</param>
    /// <param name="index">The rank, from zero.</param>
    /// <param name="scratch">As much room again.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float At(ReadOnlySpan<float> values, int index, Span<float> scratch)
    {
        // For so few, a sort is quicker than a histogram.
        const int MaxSorted = 64;

        Span<int> counts = stackalloc int[1 << DigitBits];
        Span<uint> kept = MemoryMarshal.Cast<float, uint>(scratch);
        ReadOnlySpan<uint> candidates = MemoryMarshal.Cast<float, uint>(values);
        for (int unknown = FloatBits; unknown > 0 && candidates.Length > MaxSorted; unknown -= DigitBits)
        {
            int shift = Math.Max(unknown - DigitBits, 0);
            counts.Clear();
            foreach (uint bits in candidates)
                counts[DigitOf(bits, shift)]++;

            int digit = 0;
            for (; index >= counts[digit]; digit++)
                index -= counts[digit];

            int next = 0;
            foreach (uint bits in candidates)
            {
                kept[next] = bits;
                next += DigitOf(bits, shift) == digit ? 1 : 0;
            }

            candidates = kept[..next];
        }

        candidates.CopyTo(kept);
        if (candidates.Length <= MaxSorted)
            kept[..candidates.Length].Sort();
        return scratch[index];
    }

    private static int DigitOf(uint bits, int shift) => (int)(bits >> shift) & ((1 << DigitBits) - 1);
}

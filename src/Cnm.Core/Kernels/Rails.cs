using System.Runtime.InteropServices;

namespace Cnm.Kernels;

/// <summary>How often a channel's real and imaginary parts stand at their extremes.</summary>
internal static class Rails
{
    /// <summary>The number of parts at the highest value or at the lowest, whichever is larger.</summary>
    public static int MostAtOne(ReadOnlySpan<Complex32> channel)
    {
        ReadOnlySpan<int> parts = MemoryMarshal.Cast<Complex32, int>(channel);
        (int highest, int lowest) = Extremes(parts);
        return MostOfEither(parts, highest, lowest);
    }

    // A float's bits are the greatest signed number at one extreme, and the greatest unsigned one at the other.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Highest, int Lowest) Extremes(ReadOnlySpan<int> parts)
    {
        ReadOnlySpan<Vector<int>> vectors = MemoryMarshal.Cast<int, Vector<int>>(parts);
        var signed = new Vector<int>(int.MinValue);
        Vector<uint> unsigned = default;
        foreach (Vector<int> vector in vectors)
        {
            signed = Vector.Max(signed, vector);
            unsigned = Vector.Max(unsigned, vector.As<int, uint>());
        }

        int highest = int.MinValue;
        uint lowest = 0;
        for (int lane = 0; lane < Vector<int>.Count; lane++)
        {
            highest = Larger(highest, signed[lane]);
            lowest = (uint)Larger(lowest, unsigned[lane]);
        }

        foreach (int part in parts[(vectors.Length * Vector<int>.Count)..])
        {
            highest = Larger(highest, part);
            lowest = (uint)Larger(lowest, (uint)part);
        }

        return (highest, (int)lowest);
    }

    // Without a branch, which would be taken at random.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Larger(long a, long b) => (int)(a - ((a - b) & ((a - b) >> 63)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MostOfEither(ReadOnlySpan<int> parts, int first, int second)
    {
        ReadOnlySpan<Vector<int>> vectors = MemoryMarshal.Cast<int, Vector<int>>(parts);
        var firsts = new Vector<int>(first);
        var seconds = new Vector<int>(second);
        Vector<int> atFirst = default;
        Vector<int> atSecond = default;
        foreach (Vector<int> vector in vectors)
        {
            atFirst -= Vector.Equals(vector, firsts);
            atSecond -= Vector.Equals(vector, seconds);
        }

        int firstCount = Vector.Sum(atFirst);
        int secondCount = Vector.Sum(atSecond);
        foreach (int part in parts[(vectors.Length * Vector<int>.Count)..])
        {
            firstCount += part == first ? 1 : 0;
            secondCount += part == second ? 1 : 0;
        }

        return Math.Max(firstCount, secondCount);
    }
}

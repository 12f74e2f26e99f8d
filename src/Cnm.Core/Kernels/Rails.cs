using System.Runtime.InteropServices;

namespace Cnm.Kernels;

/// <summary>How often a channel's real and imaginary parts stand at their extremes.</summary>
internal static class Rails
{
    /// <summary>The number of parts at the highest value or at the lowest, whichever is larger.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int MostAtOne(ReadOnlySpan<Complex32> channel)
    {
        // A float's bits are the greatest signed number at one extreme, and the greatest unsigned one at the other.
        ReadOnlySpan<int> parts = MemoryMarshal.Cast<Complex32, int>(channel);
        ReadOnlySpan<Vector<int>> vectors = MemoryMarshal.Cast<int, Vector<int>>(parts);
        ReadOnlySpan<int> tail = parts[(vectors.Length * Vector<int>.Count)..];
        var signed = new Vector<int>(int.MinValue);
        Vector<uint> unsigned = default;
        foreach (Vector<int> vector in vectors)
        {
            signed = Vector.Max(signed, vector);
            unsigned = Vector.Max(unsigned, vector.As<int, uint>());
        }

        int highest = Simd.Largest(signed);
        uint lowest = Simd.Largest(unsigned);
        foreach (int part in tail)
        {
            highest = Math.Max(highest, part);
            lowest = Math.Max(lowest, (uint)part);
        }

        var upperRail = new Vector<int>(highest);
        var lowerRail = new Vector<int>((int)lowest);
        Vector<int> atUpper = default;
        Vector<int> atLower = default;
        foreach (Vector<int> vector in vectors)
        {
            atUpper -= Vector.Equals(vector, upperRail);
            atLower -= Vector.Equals(vector, lowerRail);
        }

        return Math.Max(Vector.Sum(atUpper) + tail.Count(highest), Vector.Sum(atLower) + tail.Count((int)lowest));
    }
}

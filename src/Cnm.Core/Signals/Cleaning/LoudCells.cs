using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Cnm.Kernels;

namespace Cnm.Signals.Cleaning;

/// <summary>
/// Finds the stretches of time or of spectrum whose whitened power stands above that of stationary noise.
/// </summary>
internal sealed class LoudCells
{
    // Each pass pools this many times more cells than the last.
    private const int Widening = 4;

    // The sums of the cells in groups of half a window.
    private float[] halves = [];

    /// <summary>Marks them, narrow ones first, and returns how many cells that is.</summary>
    /// <param name="powers">Each cell's power, which is one on average. A marked cell's is set to that.</param>
    /// <param name="termsPerCell">How many independent Gaussians' powers a cell averages.</param>
    /// <param name="marks">Receives the marks.</param>
    public int Mark(Span<float> powers, int termsPerCell, Span<bool> marks)
    {
        marks.Clear();
        if (powers.Length < 2)
            return 0;
        if (halves.Length < powers.Length)
            halves = new float[powers.Length];

        MarkSingleCells(powers, Chance.MostMeanPower(termsPerCell), marks);
        Span<float> pooled = SumPairs(powers, halves);
        for (int width = Widening; 2 * width <= powers.Length; width *= Widening)
        {
            double threshold = width * Chance.MostMeanPower((double)width * termsPerCell);

            // A loud cell must not make its quiet neighbours pass in a wider window.
            if (MarkWindows(powers, pooled, width, threshold, marks))
                Quieten(powers, pooled, width / 2, marks);
            for (int pooling = 1; pooling < Widening; pooling *= 2)
                pooled = SumPairs(pooled, halves);
        }

        return marks.Count(true);
    }

    /// <summary>Marks the neighbours of marked cells too, until there are enough. Some cell must be marked.</summary>
    public static void Grow(Span<bool> marks, int wanted)
    {
        while (marks.Count(true) < Math.Min(wanted, marks.Length))
        {
            bool first = marks[0];
            bool previous = marks[^1];
            for (int i = 0; i < marks.Length; i++)
            {
                bool next = i + 1 < marks.Length ? marks[i + 1] : first;
                bool here = marks[i];
                marks[i] = previous || here || next;
                previous = here;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MarkSingleCells(Span<float> powers, double threshold, Span<bool> marks)
    {
        if (TensorPrimitives.Max(powers) <= threshold)
            return;

        for (int i = 0; i < powers.Length; i++)
        {
            if (powers[i] <= threshold)
                continue;
            marks[i] = true;
            powers[i] = 1;
        }
    }

    // The windows overlap by half, and wrap round as a spectrum does. Returns whether any was loud.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool MarkWindows(
        ReadOnlySpan<float> powers,
        ReadOnlySpan<float> halves,
        int width,
        double threshold,
        Span<bool> marks
    )
    {
        bool isAnyLoud = false;
        int step = width / 2;
        int unwrapped = (powers.Length / step) - 1;
        bool mayBeLoud = 2 * TensorPrimitives.Max(halves) > threshold;
        for (int i = 0; mayBeLoud && i < unwrapped; i++)
        {
            if (halves[i] + halves[i + 1] <= threshold)
                continue;
            marks.Slice(i * step, width).Fill(true);
            isAnyLoud = true;
        }

        for (int start = unwrapped * step; start < powers.Length; start += step)
        {
            int afterEnd = start + width - powers.Length;
            if (TensorPrimitives.Sum(powers[start..]) + TensorPrimitives.Sum(powers[..afterEnd]) <= threshold)
                continue;
            marks[start..].Fill(true);
            marks[..afterEnd].Fill(true);
            isAnyLoud = true;
        }

        return isAnyLoud;
    }

    private static void Quieten(Span<float> powers, Span<float> halves, int step, ReadOnlySpan<bool> marks)
    {
        foreach (Range run in new Runs(marks, wanted: true))
        {
            powers[run].Fill(1);
            int end = Math.Min((run.End.Value + step - 1) / step, halves.Length);
            for (int i = run.Start.Value / step; i < end; i++)
                halves[i] = TensorPrimitives.Sum(powers.Slice(i * step, step));
        }
    }

    // The sums may overwrite the values. An odd last value is left out.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<float> SumPairs(ReadOnlySpan<float> values, Span<float> sums)
    {
        sums = sums[..(values.Length / 2)];
        ReadOnlySpan<Vector<ulong>> pairs = MemoryMarshal.Cast<float, Vector<ulong>>(values);
        Span<Vector<float>> vectors = sums.AsVectors();
        for (int i = 0; i < vectors.Length; i++)
        {
            (Vector<float> first, Vector<float> second) = Simd.Split(pairs[2 * i], pairs[(2 * i) + 1]);
            vectors[i] = first + second;
        }

        for (int i = vectors.Length * Vector<float>.Count; i < sums.Length; i++)
            sums[i] = values[2 * i] + values[(2 * i) + 1];
        return sums;
    }
}

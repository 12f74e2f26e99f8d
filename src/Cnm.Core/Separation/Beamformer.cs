using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace Cnm.Separation;

/// <summary>Fixed weights that give each source's signal as y = wᴴ·x.</summary>
/// <param name="Channels">The scene's rows that are used.</param>
/// <param name="Weights">A row for each of those channels, and a column w for each source.</param>
internal sealed record Beamformer(IReadOnlyList<int> Channels, Matrix<Complex> Weights)
{
    // A piece of every row stays in the cache while all the sources are summed from it.
    private const int PieceSamples = 2048;

    public ReadOnlyMemory<Complex32>[] Apply(Snapshots scene)
    {
        Complex32[][] signals = [.. Enumerable.Range(0, Weights.ColumnCount).Select(_ => new Complex32[scene.Count])];
        var turned = new Complex32[Math.Min(PieceSamples, scene.Count)];
        for (int start = 0; start < scene.Count; start += PieceSamples)
        {
            int count = Math.Min(PieceSamples, scene.Count - start);
            for (int row = 0; row < Channels.Count; row++)
            {
                ReadOnlySpan<Complex32> piece = scene.Samples.Span.Slice((Channels[row] * scene.Count) + start, count);
                TurnBack(piece, turned);
                for (int d = 0; d < signals.Length; d++)
                {
                    // w*·x = Re w·x + Im w·(−j·x)
                    Span<Complex32> signal = signals[d].AsSpan(start, count);
                    AddScaled(piece, Weights[row, d].Real, signal);
                    AddScaled(turned.AsSpan(0, count), Weights[row, d].Imaginary, signal);
                }
            }
        }

        return Array.ConvertAll(signals, signal => new ReadOnlyMemory<Complex32>(signal));
    }

    /// <summary>Multiplies by −j.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TurnBack(ReadOnlySpan<Complex32> samples, Span<Complex32> turned)
    {
        for (int t = 0; t < samples.Length; t++)
            turned[t] = new Complex32(samples[t].Imaginary, -samples[t].Real);
    }

    private static void AddScaled(ReadOnlySpan<Complex32> samples, double factor, Span<Complex32> sum)
    {
        Span<float> parts = MemoryMarshal.Cast<Complex32, float>(sum);
        TensorPrimitives.MultiplyAdd(MemoryMarshal.Cast<Complex32, float>(samples), (float)factor, parts, parts);
    }
}

using System.Numerics.Tensors;
using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Audio;

/// <summary>
/// The steering vectors of many directions at one frequency at a time, with a direction to a SIMD lane.
/// </summary>
internal sealed class SteeringBank
{
    private readonly int microphones;
    private readonly int vectors;

    // Each has a row of directions for each microphone. The last direction is repeated to fill whole vectors.
    private readonly float[] leadSeconds;
    private readonly float[] cosines;
    private readonly float[] sines;

    public SteeringBank(Microphones array, IReadOnlyList<Direction> directions)
    {
        Directions = directions;
        microphones = array.Count;
        Length = Simd.Pad(directions.Count, Vector<float>.Count);
        vectors = Length / Vector<float>.Count;
        leadSeconds = new float[microphones * Length];
        cosines = new float[leadSeconds.Length];
        sines = new float[leadSeconds.Length];
        for (int i = 0; i < Length; i++)
        {
            SpaceVector toward = directions[Math.Min(i, directions.Count - 1)].UnitVector();
            for (int m = 0; m < microphones; m++)
                leadSeconds[(m * Length) + i] = (float)array.LeadSeconds(m, toward);
        }
    }

    public IReadOnlyList<Direction> Directions { get; }

    /// <summary>The length of a buffer with a value for each direction.</summary>
    public int Length { get; }

    public Direction Highest(ReadOnlySpan<float> values) =>
        Directions[Math.Max(TensorPrimitives.IndexOfMax(values[..Directions.Count]), 0)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Tune(double hertz)
    {
        Span<Vector<float>> leads = leadSeconds.AsSpan().AsVectors();
        Span<Vector<float>> re = cosines.AsSpan().AsVectors();
        Span<Vector<float>> im = sines.AsSpan().AsVectors();
        for (int i = 0; i < leads.Length; i++)
            (im[i], re[i]) = Vector.SinCos(leads[i] * (float)(Math.Tau * hertz));
    }

    /// <summary>Adds |wᴴ·a|² for each direction's steering vector a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddPower(ReadOnlySpan<Complex32> weights, Span<float> powers)
    {
        Span<Vector<float>> re = cosines.AsSpan().AsVectors();
        Span<Vector<float>> im = sines.AsSpan().AsVectors();
        Span<Vector<float>> sums = powers.AsVectors();
        for (int i = 0; i < vectors; i++)
        {
            Vector<float> real = default;
            Vector<float> imaginary = default;
            for (int m = 0; m < microphones; m++)
            {
                int at = (m * vectors) + i;
                real += (re[at] * weights[m].Real) + (im[at] * weights[m].Imaginary);
                imaginary += (im[at] * weights[m].Real) - (re[at] * weights[m].Imaginary);
            }

            sums[i] += (real * real) + (imaginary * imaginary);
        }
    }
}

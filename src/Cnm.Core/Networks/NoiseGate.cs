using System.Numerics.Tensors;
using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Networks;

/// <summary>
/// â = a + (eᵍ − 1)·EₙEₙᴴa, which scales a vector's part in the noise subspace. The field sees that subspace only
/// through z, which is too coarse to put a vector exactly outside it.
/// </summary>
internal sealed class NoiseGate(int sensors)
{
    /// <summary>g = Bound·tanh(output/Bound). With no bound, training diverges.</summary>
    public const double Bound = 4;

    private readonly ComplexMatrix signalBasis = new(sensors, sensors);
    private readonly ComplexMatrix ungated = new(sensors, 1);
    private double[] outputs = [];
    private int sources;

    public void Condition(HermitianEigen eigen, int sources)
    {
        this.sources = sources;
        for (int d = 0; d < sources; d++)
            signalBasis[d].Set(eigen.Vectors[d]);
    }

    /// <summary>Works with the signal subspace, which is mostly the smaller: â = eᵍ·a + (1 − eᵍ)·EₛEₛᴴa.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(float output, ComplexColumn vector)
    {
        double gain = Math.Exp(Bound * Math.Tanh(output / Bound));
        ungated[0].Set(vector);
        vector.Set(vector, gain);
        for (int d = 0; d < sources; d++)
            vector.Add(signalBasis[d], (1 - gain) * signalBasis[d].Dot(ungated[0]));
    }

    /// <summary>Keeps the gate's output for one of a table's rows, which must come in order.</summary>
    public void Note(int row, float output)
    {
        if (row == outputs.Length)
            Array.Resize(ref outputs, Simd.Pad((2 * row) + 1));
        outputs[row] = output;
    }

    /// <summary>
    /// Gates a whole table by the outputs that were noted. No spectrum depends on a vector's length, so this writes
    /// â/eᵍ = a + (e⁻ᵍ − 1)·EₛEₛᴴa, one orthogonal direction after another.
    /// </summary>
    public void Apply(SteeringTable table)
    {
        // The spare lanes get an output of zero, which leaves their old vectors alone.
        Span<double> factors = outputs.AsSpan(0, Simd.Pad(table.Count));
        factors[table.Count..].Clear();

        // −g = Bound·(2/(1 + e^(2·output/Bound)) − 1)
        TensorPrimitives.Multiply(factors, 2 / Bound, factors);
        TensorPrimitives.Exp(factors, factors);
        foreach (ref Vector<double> value in factors.AsVectors())
            value = (new Vector<double>(2 * Bound) / (value + Vector<double>.One)) - new Vector<double>(Bound);
        TensorPrimitives.Exp(factors, factors);
        TensorPrimitives.Subtract(factors, 1.0, factors);

        for (int d = 0; d < sources; d++)
            table.StretchAlong(signalBasis[d], factors);
    }
}

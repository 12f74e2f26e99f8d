namespace Cnm.Kernels;

/// <summary>Activation functions, in place, on spans that hold whole vectors.</summary>
internal static class Activations
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Silu(Span<float> values)
    {
        foreach (ref Vector<float> value in values.AsVectors())
            value = Silu(value);
    }

    public static void Relu(Span<float> values)
    {
        foreach (ref Vector<float> value in values.AsVectors())
            value = Vector.MaxNative(value, default);
    }

    /// <summary>
    /// x/(1 + e^−x) to a relative 4·10⁻⁶. The stock exponential works in double precision and takes five times as long.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Silu(Vector<float> x)
    {
        // e^−x = 2^n·2^f. Adding 1.5·2²³ rounds to a whole number and leaves it in the low bits.
        Vector<float> t = Vector.MinNative(Vector.MaxNative(x * -1.44269504f, new(-60)), new(60)),
            shifted = t + new Vector<float>(12582912);
        Vector<float> f = t - (shifted - new Vector<float>(12582912));
        Vector<float> power = Vector.MultiplyAddEstimate(new(0.00957010f), f, new(0.05591786f));
        power = Vector.MultiplyAddEstimate(power, f, new(0.24024744f));
        power = Vector.MultiplyAddEstimate(power, f, new(0.69312181f));
        power = Vector.MultiplyAddEstimate(power, f, new(0.99999926f));
        return x / (Vector<float>.One + (power.As<float, int>() + (shifted.As<float, int>() << 23)).As<int, float>());
    }
}

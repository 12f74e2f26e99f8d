namespace Cnm.Kernels;

/// <summary>Activation functions, in place, on spans that hold whole vectors.</summary>
internal static class Activations
{
    private const float Log2OfE = 1.44269504f;
    private const int MantissaBits = 23;

    // Beyond 2^±60 the result is x or zero in single precision, and the exponent cannot overflow.
    private const float MaxExponent = 60;

    // Adding 1.5·2²³ rounds to a whole number and leaves it in the low bits, here with an exponent's bias of 127.
    private const float Rounder = 12582912 + 127;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Silu(Span<float> values)
    {
        // Each step waits for the last, so four vectors take their steps in turn.
        Span<Vector<float>> rest = values.AsVectors();
        for (; rest.Length >= 4; rest = rest[4..])
        {
            (Vector<float> wholeA, Vector<float> fractionA) = SplitExponent(rest[0]);
            (Vector<float> wholeB, Vector<float> fractionB) = SplitExponent(rest[1]);
            (Vector<float> wholeC, Vector<float> fractionC) = SplitExponent(rest[2]);
            (Vector<float> wholeD, Vector<float> fractionD) = SplitExponent(rest[3]);
            Vector<float> a = PowerOfTwo(fractionA);
            Vector<float> b = PowerOfTwo(fractionB);
            Vector<float> c = PowerOfTwo(fractionC);
            Vector<float> d = PowerOfTwo(fractionD);
            rest[0] /= Vector.MultiplyAddEstimate(wholeA, a, Vector<float>.One);
            rest[1] /= Vector.MultiplyAddEstimate(wholeB, b, Vector<float>.One);
            rest[2] /= Vector.MultiplyAddEstimate(wholeC, c, Vector<float>.One);
            rest[3] /= Vector.MultiplyAddEstimate(wholeD, d, Vector<float>.One);
        }

        foreach (ref Vector<float> value in rest)
            value = Silu(value);
    }

    public static void Relu(Span<float> values)
    {
        foreach (ref Vector<float> value in values.AsVectors())
            value = Vector.MaxNative(value, default);
    }

    /// <summary>
    /// x/(1 + e^−x) to a relative 4·10⁻⁶. The stock exponential is in double precision, and five times as slow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Silu(Vector<float> x)
    {
        (Vector<float> whole, Vector<float> fraction) = SplitExponent(x);
        return x / Vector.MultiplyAddEstimate(whole, PowerOfTwo(fraction), Vector<float>.One);
    }

    // e^−x = Whole·2^Fraction, where Whole is a power of two and the fraction is at most a half in size.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<float> Whole, Vector<float> Fraction) SplitExponent(Vector<float> x)
    {
        Vector<float> exponent = Vector.MaxNative(x * -Log2OfE, new Vector<float>(-MaxExponent));
        exponent = Vector.MinNative(exponent, new Vector<float>(MaxExponent));
        Vector<float> rounded = exponent + new Vector<float>(Rounder);
        Vector<float> whole = (rounded.As<float, int>() << MantissaBits).As<int, float>();
        return (whole, exponent - (rounded - new Vector<float>(Rounder)));
    }

    // A polynomial, in two halves that do not wait for each other.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> PowerOfTwo(Vector<float> fraction)
    {
        Vector<float> square = fraction * fraction;
        Vector<float> low = Vector.MultiplyAddEstimate(
            fraction,
            Vector.Create(0.69312181f),
            Vector.Create(0.99999926f)
        );
        Vector<float> high = Vector.MultiplyAddEstimate(
            fraction,
            Vector.Create(0.05591786f),
            Vector.Create(0.24024744f)
        );
        high = Vector.MultiplyAddEstimate(square, Vector.Create(0.00957010f), high);
        return Vector.MultiplyAddEstimate(square, high, low);
    }
}

namespace Cnm.Kernels;

/// <summary>What <see cref="Complex"/> lacks, or does slowly.</summary>
internal static class ComplexMath
{
    /// <summary>e^{j·phase}.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Phasor(double phase)
    {
        (double sin, double cos) = Math.SinCos(phase);
        return new Complex(cos, sin);
    }

    /// <summary>The same as a cast, which Math.NET does not inline.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex32 ToSingle(this Complex z) => new Complex32((float)z.Real, (float)z.Imaginary);

    /// <summary>|z|².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Power(this Complex z) => (z.Real * z.Real) + (z.Imaginary * z.Imaginary);
}

namespace Cnm.Kernels;

/// <summary>A complex number in each SIMD lane.</summary>
internal readonly struct ComplexLanes<T>
{
    public readonly Vector<T> Re;
    public readonly Vector<T> Im;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes(Vector<T> re, Vector<T> im)
    {
        Re = re;
        Im = im;
    }

    public Vector<T> Power
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => PortableSimd<T>.MultiplyAdd(Re, Re, Im * Im);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> operator +(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new ComplexLanes<T>(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> operator -(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new ComplexLanes<T>(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new ComplexLanes<T>(
            Simd.SubtractProduct(a.Im, b.Im, a.Re * b.Re),
            PortableSimd<T>.MultiplyAdd(a.Im, b.Re, a.Re * b.Im)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, Vector<T> scale) =>
        new ComplexLanes<T>(a.Re * scale, a.Im * scale);

    /// <summary>this·conj other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes<T> TimesConjugate(ComplexLanes<T> other) =>
        new ComplexLanes<T>(
            PortableSimd<T>.MultiplyAdd(Im, other.Im, Re * other.Re),
            Simd.SubtractProduct(Re, other.Im, Im * other.Re)
        );

    /// <summary>this + a·b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes<T> PlusProduct(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new ComplexLanes<T>(
            PortableSimd<T>.MultiplyAdd(a.Re, b.Re, Simd.SubtractProduct(a.Im, b.Im, Re)),
            PortableSimd<T>.MultiplyAdd(a.Re, b.Im, PortableSimd<T>.MultiplyAdd(a.Im, b.Re, Im))
        );

    /// <summary>this + a·conj b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes<T> PlusProductWithConjugate(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new ComplexLanes<T>(
            PortableSimd<T>.MultiplyAdd(a.Re, b.Re, PortableSimd<T>.MultiplyAdd(a.Im, b.Im, Re)),
            Simd.SubtractProduct(a.Re, b.Im, PortableSimd<T>.MultiplyAdd(a.Im, b.Re, Im))
        );

    /// <summary>this + j·other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes<T> PlusJ(ComplexLanes<T> other) => new ComplexLanes<T>(Re - other.Im, Im + other.Re);

    /// <summary>this − j·other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes<T> MinusJ(ComplexLanes<T> other) => new ComplexLanes<T>(Re + other.Im, Im - other.Re);
}

/// <summary>Makes <see cref="ComplexLanes{T}"/>.</summary>
internal static class ComplexLanes
{
    /// <summary>The same number in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<double> Of(Complex z) =>
        new ComplexLanes<double>(new Vector<double>(z.Real), new Vector<double>(z.Imaginary));
}

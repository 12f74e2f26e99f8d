namespace Cnm.Kernels;

/// <summary>
/// A sum of complex products x·y in each lane. Its four real products are summed apart, so none waits for another.
/// </summary>
internal struct ProductSums
{
    private Vector<double> reRe;
    private Vector<double> imIm;
    private Vector<double> reIm;
    private Vector<double> imRe;

    /// <summary>Σ x·y.</summary>
    public readonly ComplexLanes<double> Plain
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new ComplexLanes<double>(reRe - imIm, reIm + imRe);
    }

    /// <summary>Σ x·conj y.</summary>
    public readonly ComplexLanes<double> WithConjugate
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new ComplexLanes<double>(reRe + imIm, imRe - reIm);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ComplexLanes<double> x, ComplexLanes<double> y)
    {
        reRe = Vector.MultiplyAddEstimate(x.Re, y.Re, reRe);
        imIm = Vector.MultiplyAddEstimate(x.Im, y.Im, imIm);
        reIm = Vector.MultiplyAddEstimate(x.Re, y.Im, reIm);
        imRe = Vector.MultiplyAddEstimate(x.Im, y.Re, imRe);
    }
}

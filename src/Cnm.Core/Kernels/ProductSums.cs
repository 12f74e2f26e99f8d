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
    public void Add(Vector<double> xRe, Vector<double> xIm, Vector<double> yRe, Vector<double> yIm)
    {
        reRe = Vector.MultiplyAddEstimate(xRe, yRe, reRe);
        imIm = Vector.MultiplyAddEstimate(xIm, yIm, imIm);
        reIm = Vector.MultiplyAddEstimate(xRe, yIm, reIm);
        imRe = Vector.MultiplyAddEstimate(xIm, yRe, imRe);
    }
}

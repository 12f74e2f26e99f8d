using Cnm.Kernels;

namespace Cnm.Geometry;

/// <summary>
/// On a uniform line, J is a trigonometric polynomial. Each point takes M steps of Clenshaw's recurrence in place of
/// M·D products, and a view that is centred on broadside gets two points from each recurrence.
/// </summary>
internal sealed class UniformLineScan : IScan
{
    private readonly AlignedBuffer<double> cosines;
    private readonly AlignedBuffer<double> sines;
    private readonly Complex[] coefficients;
    private readonly bool isMirrored;

    /// <summary>Scans the first <paramref name="sensors"/> sensors of the line.</summary>
    public UniformLineScan(SensorArray array, ScanGrid grid, int sensors)
    {
        Grid = grid;
        cosines = new AlignedBuffer<double>(grid.PaddedCount);
        sines = new AlignedBuffer<double>(grid.PaddedCount);
        coefficients = new Complex[sensors];
        isMirrored =
            !grid.IsCyclic && grid.View.CenterDeg == array.BroadsideDeg && grid.Count >= 4 * Vector<double>.Count;
        for (int i = 0; i < grid.Count; i++)
        {
            double offAxis = double.DegreesToRadians(grid.DegAt(i) - array.BroadsideDeg);
            double phaseStep = Math.Tau * array.UniformSpacing!.Value * Math.Sin(offAxis);
            (sines.Span[i], cosines.Span[i]) = Math.SinCos(phaseStep);
        }
    }

    public DirectionGrid Grid { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(QuadraticForm form, Span<double> values)
    {
        Complex[] c = coefficients;
        form.PolynomialCoefficients(c);
        Span<Vector<double>> cos = cosines.Span.AsVectors();
        Span<Vector<double>> sin = sines.Span.AsVectors();
        Span<Vector<double>> result = values.AsVectors();
        var constant = new Vector<double>(c[0].Real);
        int points = isMirrored ? (Grid.Count + 1) / 2 : Grid.Count;
        int lastVector = Grid.Count - Vector<double>.Count;

        // Two vectors at a time make four independent recurrences, which hides their latency.
        for (int i = 0; i * Vector<double>.Count < points; i += 2)
        {
            Vector<double> x = cos[i] + cos[i];
            Vector<double> y = cos[i + 1] + cos[i + 1];
            Vector<double> xRe = default;
            Vector<double> xIm = default;
            Vector<double> yRe = default;
            Vector<double> yIm = default;
            Vector<double> xReOld = default;
            Vector<double> xImOld = default;
            Vector<double> yReOld = default;
            Vector<double> yImOld = default;
            for (int k = c.Length - 1; k > 0; k--)
            {
                Vector<double> re = new(c[k].Real);
                Vector<double> im = new(c[k].Imaginary);
                Advance(x, re, ref xRe, ref xReOld);
                Advance(x, im, ref xIm, ref xImOld);
                Advance(y, re, ref yRe, ref yReOld);
                Advance(y, im, ref yIm, ref yImOld);
            }

            // The mirror image of a point has the same cosines, and the opposite sines.
            Vector<double> xEven = constant + (x * xRe) - (xReOld + xReOld);
            Vector<double> yEven = constant + (y * yRe) - (yReOld + yReOld);
            Vector<double> xOdd = (sin[i] + sin[i]) * xIm;
            Vector<double> yOdd = (sin[i + 1] + sin[i + 1]) * yIm;
            result[i] = xEven + xOdd;
            result[i + 1] = yEven + yOdd;
            if (isMirrored)
            {
                Simd.Reverse(xEven - xOdd).CopyTo(values[(lastVector - (i * Vector<double>.Count))..]);
                Simd.Reverse(yEven - yOdd).CopyTo(values[(lastVector - ((i + 1) * Vector<double>.Count))..]);
            }
        }
    }

    /// <summary>b_k = 2·cos φ·b_(k+1) − b_(k+2) + c_k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Advance(
        Vector<double> twiceCos,
        Vector<double> coefficient,
        ref Vector<double> last,
        ref Vector<double> beforeLast
    )
    {
        Vector<double> next = Vector.MultiplyAddEstimate(twiceCos, last, coefficient - beforeLast);
        beforeLast = last;
        last = next;
    }
}

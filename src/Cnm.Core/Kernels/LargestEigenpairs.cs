namespace Cnm.Kernels;

/// <summary>
/// The few largest eigenvalues of a small real tridiagonal matrix and their vectors, one to a SIMD lane. Sturm's counts
/// bracket each, Newton's steps finish it, and the rows give its vector from the last entry up. That recurrence can be
/// unstable, so it answers only where the residual and the gaps to the other eigenvalues prove the vectors.
/// </summary>
internal sealed class LargestEigenpairs(int size)
{
    // The sine of the largest angle that is allowed between an answer and its eigenvector.
    private const double Tolerance = 1e-10;

    // The rounding of a row's product with a unit vector, as a share of the trace.
    private const double Rounding = 1e-15;

    // The search covers so many halvings below the trace. Five trisections leave a bracket of 5%.
    private const int Octaves = 16;
    private const int Trisections = 5;
    private const int MantissaBits = 52;

    // Convergence is quadratic, so after a step of this share of the eigenvalue only rounding is left.
    private const double SettledShare = 1e-8;
    private const int MaxNewtonSteps = 10;

    private readonly double[] squares = new double[size];
    private readonly AlignedBuffer<double> entries = new(size * Vector<double>.Count);

    public static int MaxCount => Vector<double>.Count;

    /// <summary>The rows of the last success, with the vector of the largest eigenvalue in the first lane.</summary>
    public ReadOnlySpan<Vector<double>> Rows => entries.Span.AsVectors();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFind(ReadOnlySpan<double> diagonal, ReadOnlySpan<double> offDiagonal, int count)
    {
        double trace = diagonal[0];
        for (int i = 1; i < size; i++)
        {
            trace += diagonal[i];
            squares[i] = offDiagonal[i - 1] * offDiagonal[i - 1];
        }

        // Spare lanes repeat the last eigenvalue.
        Vector<long> ranks = Vector.Min(Vector<long>.Indices, new Vector<long>(count - 1));
        Vector<double> values = Refine(diagonal, Bracket(diagonal, ranks, trace), count);
        Vector<double> residuals = WriteVectors(diagonal, offDiagonal, values);

        // By Davis and Kahan's theorem the angle is at most the residual over the gap.
        Vector<double> gaps = (residuals + new Vector<double>(Rounding * trace)) * (1 / Tolerance);
        (Vector<long> overUpper, Vector<long> overLower) = CountAbove(diagonal, values + gaps, values - gaps);
        return Vector.GreaterThanAll(gaps, Vector<double>.Zero)
            && Vector.LessThanAll(gaps, new Vector<double>(trace))
            && overUpper == ranks
            && overLower == ranks + Vector<long>.One;
    }

    // The bits of a positive double are nearly its logarithm, so these steps are geometric.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> Bracket(ReadOnlySpan<double> diagonal, Vector<long> ranks, double trace)
    {
        long width = (long)Octaves << MantissaBits;
        var low = new Vector<long>(BitConverter.DoubleToInt64Bits(trace) - width);
        for (int round = 0; round < Trisections; round++)
        {
            width /= 3;
            var third = new Vector<long>(width);
            Vector<double> lower = (low + third).As<long, double>();
            Vector<double> upper = (low + third + third).As<long, double>();
            (Vector<long> overLower, Vector<long> overUpper) = CountAbove(diagonal, lower, upper);
            low += (Vector.GreaterThan(overLower, ranks) & third) + (Vector.GreaterThan(overUpper, ranks) & third);
        }

        return (low + new Vector<long>(width / 2)).As<long, double>();
    }

    // The determinants of x·I − T's leading blocks change sign once for each eigenvalue above x.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<long> OverX, Vector<long> OverY) CountAbove(
        ReadOnlySpan<double> diagonal,
        Vector<double> x,
        Vector<double> y
    )
    {
        ReadOnlySpan<double> couplings = squares.AsSpan(0, diagonal.Length);
        Vector<double> atX = Vector<double>.One;
        Vector<double> atY = Vector<double>.One;
        Vector<double> beforeX = default;
        Vector<double> beforeY = default;
        Vector<long> overX = default;
        Vector<long> overY = default;
        for (int i = 0; i < diagonal.Length; i++)
        {
            var entry = new Vector<double>(diagonal[i]);
            var coupling = new Vector<double>(-couplings[i]);
            Vector<double> nextX = Vector.MultiplyAddEstimate(x - entry, atX, coupling * beforeX);
            Vector<double> nextY = Vector.MultiplyAddEstimate(y - entry, atY, coupling * beforeY);
            overX += (nextX ^ atX).As<double, long>() >>> 63;
            overY += (nextY ^ atY).As<double, long>() >>> 63;
            beforeX = atX;
            beforeY = atY;
            atX = nextX;
            atY = nextY;
        }

        return (overX, overY);
    }

    // Newton's method on det(x·I − T)/x^(M − count). The division takes out most of the pull of the small eigenvalues.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> Refine(ReadOnlySpan<double> diagonal, Vector<double> x, int count)
    {
        ReadOnlySpan<double> couplings = squares.AsSpan(0, diagonal.Length);
        var others = new Vector<double>(size - count);
        for (int round = 0; round < MaxNewtonSteps; round++)
        {
            Vector<double> value = Vector<double>.One;
            Vector<double> slope = default;
            Vector<double> valueBefore = default;
            Vector<double> slopeBefore = default;
            for (int i = 0; i < diagonal.Length; i++)
            {
                Vector<double> shifted = x - new Vector<double>(diagonal[i]);
                var coupling = new Vector<double>(couplings[i]);
                Vector<double> nextValue = Simd.SubtractProduct(coupling, valueBefore, shifted * value);
                Vector<double> nextSlope = Vector.MultiplyAddEstimate(
                    shifted,
                    slope,
                    Simd.SubtractProduct(coupling, slopeBefore, value)
                );
                valueBefore = value;
                slopeBefore = slope;
                value = nextValue;
                slope = nextSlope;
            }

            Vector<double> share = value / Simd.SubtractProduct(others, value, x * slope);
            x = Simd.SubtractProduct(share, x, x);
            if (Vector.LessThanAll(Vector.Abs(share), new Vector<double>(SettledShare)))
                break;
        }

        return x;
    }

    // Every row but the first holds by construction, so what that one lacks is the whole residual.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> WriteVectors(
        ReadOnlySpan<double> diagonal,
        ReadOnlySpan<double> offDiagonal,
        Vector<double> values
    )
    {
        Span<Vector<double>> rows = entries.Span.AsVectors();
        Vector<double> entry = Vector<double>.One;
        Vector<double> fromBelow = default;
        Vector<double> normSquared = Vector<double>.One;
        for (int i = size - 1; i > 0; i--)
        {
            rows[i] = entry;
            double coupling = offDiagonal[i - 1];
            Vector<double> above = (((values - new Vector<double>(diagonal[i])) * entry) - fromBelow) * (1 / coupling);
            fromBelow = entry * coupling;
            entry = above;
            normSquared = Vector.MultiplyAddEstimate(entry, entry, normSquared);
        }

        rows[0] = entry;
        Vector<double> scale = Vector<double>.One / Vector.SquareRoot(normSquared);
        foreach (ref Vector<double> row in rows)
            row *= scale;

        // A norm that has overflowed must fail too, and infinity less itself is NaN.
        Vector<double> lack = ((values - new Vector<double>(diagonal[0])) * entry) - fromBelow;
        return (Vector.Abs(lack) * scale) + (normSquared - normSquared);
    }
}

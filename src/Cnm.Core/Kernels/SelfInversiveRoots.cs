using Lanes = Cnm.Kernels.ComplexLanes<double>;

namespace Cnm.Kernels;

/// <summary>
/// The roots inside the unit circle of Σ c_k z^k over k = −n…n, where c_−k is the conjugate of c_k. Such roots come in
/// pairs (z, 1/z̄), so Aberth's iteration (Math. Comp. 27, 1973) need only follow one of each, a root to each lane.
/// </summary>
internal sealed class SelfInversiveRoots(int count)
{
    private const int MaxIterations = 200;

    // Convergence is cubic, so the error that remains after a step this short is far smaller still.
    private const double SettledStepSquared = 1e-14;

    // The start is a ring inside the unit circle, turned so that it shares no symmetry with the polynomial.
    private const double StartRadius = 0.8;
    private const double StartPhase = 0.4;

    // A root at zero has its partner at infinity, and any far place will do for that.
    private const double LeastRadius = 1e-30;

    // Makes a division by zero give zero. The product of two of these must not underflow.
    private const double MinDivisor = 1e-140;

    private readonly ComplexMatrix iterates = new(count, 3);
    private readonly ComplexMatrix polynomial = new((2 * count) + 1, 1);
    private readonly Complex[] start =
    [
        .. Enumerable
            .Range(0, count)
            .Select(i => StartRadius * ComplexMath.Phasor((Math.Tau * i / count) + StartPhase)),
    ];

    /// <summary>Finds the roots, given c_0…c_n.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexColumn Find(ReadOnlySpan<Complex> coefficients)
    {
        ComplexColumn roots = iterates[0];
        ComplexColumn next = iterates[1];
        ComplexColumn partners = iterates[2];
        for (int i = 0; i < count; i++)
        {
            roots[i] = start[i];
            partners[i] = start[i] * (1 / (StartRadius * StartRadius));
        }

        for (int k = 0; k <= count; k++)
        {
            polynomial[count - k, 0] = Complex.Conjugate(coefficients[k]);
            polynomial[count + k, 0] = coefficients[k];
        }

        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            bool moving = false;
            for (int lane = 0; lane < count; lane += Vector<double>.Count)
            {
                Lanes z = roots.At(lane);
                (Lanes value, Lanes slope) = Horner(polynomial[0], 2 * count, z);
                Lanes step = Divide(value, slope - (value * Repulsion(roots, partners, z)));
                Vector<double> used = ~Simd.LanesFrom(count, lane);
                moving |= Vector.GreaterThanAny(step.Power & used, new Vector<double>(SettledStepSquared));
                z -= step;

                // An iterate that has left the circle is replaced by its partner 1/z̄.
                Vector<double> inward = Vector<double>.One / Vector.MaxNative(z.Power, Vector<double>.One);
                next.ReAt(lane) = (z.Re * inward) & used;
                next.ImAt(lane) = (z.Im * inward) & used;
            }

            for (int lane = 0; lane < count; lane += Vector<double>.Count)
            {
                Lanes root = next.At(lane);
                Lanes offZero = new Lanes(root.Re + new Vector<double>(LeastRadius), root.Im);
                roots.SetAt(lane, root);
                partners.SetAt(lane, offZero * (Vector<double>.One / offZero.Power));
            }

            if (!moving)
                break;
        }

        return roots;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Lanes Value, Lanes Slope) Horner(ComplexColumn polynomial, int degree, Lanes z)
    {
        Lanes value = polynomial.Spread(degree);
        Lanes slope = default;
        for (nint k = degree - 1; k >= 0; k--)
        {
            slope = value.PlusProduct(slope, z);
            value = polynomial.Spread(k).PlusProduct(value, z);
        }

        return (value, slope);
    }

    // Σ 1/(z − r) + 1/(z − 1/r̄). A root's own first term is zero, as 1/0 is here.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Repulsion(ComplexColumn roots, ComplexColumn partners, Lanes z)
    {
        var least = new Vector<double>(MinDivisor);
        Lanes conjugateSum = default;
        for (nint j = 0; j < count; j++)
        {
            Lanes near = z - roots.Spread(j);
            Lanes far = z - partners.Spread(j);
            Vector<double> nearPower = near.Power + least;
            Vector<double> farPower = far.Power + least;
            conjugateSum += ((near * farPower) + (far * nearPower)) * (Vector<double>.One / (nearPower * farPower));
        }

        return new Lanes(conjugateSum.Re, -conjugateSum.Im);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Divide(Lanes a, Lanes b)
    {
        Vector<double> scale = Vector<double>.One / (b.Power + new Vector<double>(MinDivisor));
        return a.TimesConjugate(b) * scale;
    }
}

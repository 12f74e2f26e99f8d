using Cnm.Kernels;

namespace Cnm.Geometry;

/// <summary>J(a) = c + Σ w·|uᴴa|²/‖a‖². Bartlett, MVDR, MUSIC and the steps of MLE all scan such a form.</summary>
internal sealed class QuadraticForm(int sensors)
{
    private readonly ComplexMatrix sum = new(sensors, 1);

    // A term's real parts and its imaginary parts, each followed by zeros, so that they can be read at any shift.
    private readonly double[] shifted = new double[4 * Simd.Pad(sensors)];

    public double Constant { get; private set; }

    public int Terms { get; private set; }

    public ComplexMatrix Vectors { get; } = new(sensors, sensors);

    public double[] Weights { get; } = new double[sensors];

    public void Reset(double constant)
    {
        Constant = constant;
        Terms = 0;
    }

    /// <summary>Adds a term, and returns its copy of <paramref name="vector"/>.</summary>
    public ComplexColumn Add(double weight, ComplexColumn vector)
    {
        Weights[Terms] = weight;
        ComplexColumn copy = Vectors[Terms];
        copy.Set(vector);
        Terms++;
        return copy;
    }

    /// <summary>
    /// Where a_m = z^m, J is Σ c_k·z^k over k = −(M−1)…M−1, with c_−k the conjugate of c_k. Writes c_0…c_(M−1).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PolynomialCoefficients(Span<Complex> coefficients)
    {
        ComplexColumn total = sum[0];
        total.Clear();
        ref double re = ref shifted[0];
        ref double im = ref shifted[shifted.Length / 2];
        for (int term = 0; term < Terms; term++)
        {
            ComplexColumn u = Vectors[term];
            for (int i = 0; i < sum.Stride; i += Vector<double>.Count)
            {
                (u.ReAt(i) * Weights[term]).StoreUnsafe(ref re, (nuint)i);
                (u.ImAt(i) * Weights[term]).StoreUnsafe(ref im, (nuint)i);
            }

            for (int k = 0; k < sum.Stride; k += Vector<double>.Count)
            {
                Vector<double> sumRe = total.ReAt(k);
                Vector<double> sumIm = total.ImAt(k);
                for (int m = 0; m < sensors - k; m++)
                {
                    Vector<double> laterRe = Vector.LoadUnsafe(ref re, (nuint)(m + k));
                    Vector<double> laterIm = Vector.LoadUnsafe(ref im, (nuint)(m + k));
                    Vector<double> hereRe = new(u[m].Real);
                    Vector<double> hereIm = new(u[m].Imaginary);
                    sumRe += Vector.MultiplyAddEstimate(hereRe, laterRe, hereIm * laterIm);
                    sumIm += Simd.SubtractProduct(hereRe, laterIm, hereIm * laterRe);
                }

                total.ReAt(k) = sumRe;
                total.ImAt(k) = sumIm;
            }
        }

        for (int k = 0; k < sensors; k++)
            coefficients[k] = total[k] * (1.0 / sensors);
        coefficients[0] = coefficients[0].Real + Constant;
    }
}

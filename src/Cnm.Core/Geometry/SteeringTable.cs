using Cnm.Kernels;

namespace Cnm.Geometry;

/// <summary>Many steering vectors, a point to each SIMD lane: blocks of vectors [re₀, im₀, re₁, im₁, …].</summary>
internal sealed class SteeringTable(int sensors, int capacity)
{
    // Keeps the empty lanes of the last block from dividing by zero.
    private const double MinNormSquared = 1e-200;

    private readonly AlignedBuffer<double> values = new(checked(2 * sensors * Simd.Pad(capacity)));
    private readonly ComplexMatrix scratch = new(sensors, 1);
    private readonly float[] noCorrection = new float[2 * sensors];

    public int Count { get; set; }

    public void Fill(IManifold manifold, ReadOnlySpan<SourcePoint> points)
    {
        Count = points.Length;
        for (int point = 0; point < points.Length; point++)
        {
            manifold.Steer(points[point], scratch[0]);
            Set(point, scratch[0]);
        }
    }

    public void Set(int point, ComplexColumn response) => SetCorrected(point, response, noCorrection);

    /// <summary>Sets a point to a₀ ⊙ (1 + Δ), given Δ's real parts and then its imaginary parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetCorrected(int point, ComplexColumn ideal, ReadOnlySpan<float> delta)
    {
        int count = sensors;
        ref double entry = ref values.Span[StartOf(point)];
        ReadOnlySpan<float> deltaRe = delta[..count];
        ReadOnlySpan<float> deltaIm = delta.Slice(count, count);
        for (int m = 0; m < deltaRe.Length; m++)
        {
            Complex response = ideal[m];
            double re = 1.0 + deltaRe[m];
            double im = deltaIm[m];
            entry = (response.Real * re) - (response.Imaginary * im);
            Unsafe.Add(ref entry, Vector<double>.Count) = (response.Real * im) + (response.Imaginary * re);
            entry = ref Unsafe.Add(ref entry, 2 * Vector<double>.Count);
        }
    }

    /// <summary>Sets each point's a to a + f·u·uᴴa, given its factor f in a buffer padded to whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void StretchAlong(ComplexColumn u, Span<double> factors)
    {
        Span<Vector<double>> factor = factors[..Simd.Pad(Count, Vector<double>.Count)].AsVectors();
        for (int block = 0; block < factor.Length; block++)
        {
            ref Vector<double> a = ref values.Span.AsVectors()[2 * sensors * block];
            (Vector<double> re, Vector<double> im) = Product(u, ref a, sensors);
            re *= factor[block];
            im *= factor[block];
            for (int m = 0; m < sensors; m++)
            {
                Vector<double> uRe = new(u[m].Real);
                Vector<double> uIm = new(u[m].Imaginary);
                Unsafe.Add(ref a, 2 * m) += Simd.SubtractProduct(uIm, im, uRe * re);
                Unsafe.Add(ref a, (2 * m) + 1) += Vector.MultiplyAddEstimate(uRe, im, uIm * re);
            }
        }
    }

    /// <summary>Writes J at each point, into a buffer padded to whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(QuadraticForm form, Span<double> results)
    {
        Span<Vector<double>> result = results[..Simd.Pad(Count, Vector<double>.Count)].AsVectors();
        for (int block = 0; block < result.Length; block++)
        {
            ref Vector<double> a = ref values.Span.AsVectors()[2 * sensors * block];
            Vector<double> normRe = new(MinNormSquared);
            Vector<double> normIm = default;
            Vector<double> sum = default;
            for (nint i = 0; i < 2 * sensors; i += 2)
            {
                normRe = Vector.MultiplyAddEstimate(Unsafe.Add(ref a, i), Unsafe.Add(ref a, i), normRe);
                normIm = Vector.MultiplyAddEstimate(Unsafe.Add(ref a, i + 1), Unsafe.Add(ref a, i + 1), normIm);
            }

            for (int term = 0; term < form.Terms; term++)
                sum += Power(form.Vectors[term], ref a, sensors) * form.Weights[term];
            result[block] = new Vector<double>(form.Constant) + (sum / (normRe + normIm));
        }
    }

    /// <summary>|uᴴa|² for each point of a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Power(ComplexColumn u, ref Vector<double> a, int sensors)
    {
        (Vector<double> re, Vector<double> im) = Product(u, ref a, sensors);
        return Vector.MultiplyAddEstimate(re, re, im * im);
    }

    /// <summary>uᴴa for each point of a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double> Re, Vector<double> Im) Product(ComplexColumn u, ref Vector<double> a, int sensors)
    {
        Vector<double> reRe = default;
        Vector<double> imIm = default;
        Vector<double> reIm = default;
        Vector<double> imRe = default;
        for (int m = 0; m < sensors; m++)
        {
            Vector<double> uRe = new(u[m].Real);
            Vector<double> uIm = new(u[m].Imaginary);
            Vector<double> aRe = Unsafe.Add(ref a, 2 * m);
            Vector<double> aIm = Unsafe.Add(ref a, (2 * m) + 1);
            reRe = Vector.MultiplyAddEstimate(uRe, aRe, reRe);
            imIm = Vector.MultiplyAddEstimate(uIm, aIm, imIm);
            reIm = Vector.MultiplyAddEstimate(uRe, aIm, reIm);
            imRe = Vector.MultiplyAddEstimate(uIm, aRe, imRe);
        }

        return (reRe + imIm, reIm - imRe);
    }

    private int StartOf(int point)
    {
        int block = point / Vector<double>.Count;
        int lane = point % Vector<double>.Count;
        return (block * 2 * sensors * Vector<double>.Count) + lane;
    }
}

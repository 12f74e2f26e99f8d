using System.Numerics.Tensors;
using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Training.Calibration;

/// <summary>
/// Ridge regression of vectors at some directions on the spherical harmonics. Its penalty is that of a smoothing spline
/// on the sphere, which is the prior of a Matérn process: the result falls back toward zero away from the directions.
/// </summary>
internal sealed class HarmonicSmoother
{
    // The prior variance of a harmonic of degree l is (1 + l(l + 1)/KneeDegree²)^−Falloff. Values then stay alike over
    // some 45°, and the degree of the finest ripple is left to the stiffness.
    private const double KneeDegree = 4;
    private const double Falloff = 3;

    // A body of radius r puts harmonics of up to the degree kr into a response, and up to twice that into a gain.
    // Mounts and cables reach further than the sensors, which the spare degrees are for.
    private const double DegreesPerDiameter = Math.Tau;
    private const int SpareDegrees = 10;

    private readonly int count;
    private readonly int stride;
    private readonly double[][] byDirection;
    private readonly double[][] byHarmonic;
    private readonly double[][] weighted;
    private readonly double[] priorVariances;
    private readonly double[] lower;
    private readonly double[] column;
    private readonly ComplexMatrix sum;
    private double stiffness;

    public HarmonicSmoother(SensorArray array, IEnumerable<Direction> directions)
    {
        int degree = SpareDegrees + (int)Math.Ceiling(DegreesPerDiameter * array.Shape.DiameterWavelengths);
        count = SphericalHarmonics.CountUpTo(Math.Min(degree, SphericalHarmonics.MaxDegree));
        stride = Simd.Pad(count);
        byDirection = [.. directions.Select(HarmonicsAt)];
        byHarmonic = [.. Enumerable.Range(0, count).Select(k => Array.ConvertAll(byDirection, row => row[k]))];
        weighted = Array.ConvertAll(byHarmonic, values => new double[values.Length]);
        priorVariances = [.. Enumerable.Range(0, count).Select(PriorVariance)];
        TensorPrimitives.Divide(priorVariances, priorVariances.Sum(), priorVariances);
        lower = new double[count * stride];
        column = new double[stride];
        sum = new ComplexMatrix(array.Sensors, 1);
    }

    public int Harmonics => count;

    /// <summary>Prepares <see cref="Fit"/>.</summary>
    /// <param name="weights">How much each direction counts.</param>
    /// <param name="stiffness">The variance of a vector of weight one over the prior variance of the function.</param>
    public void Weigh(double[] weights, double stiffness)
    {
        this.stiffness = stiffness;
        for (int k = 0; k < count; k++)
        {
            TensorPrimitives.Multiply(byHarmonic[k], weights, weighted[k]);
            for (int j = 0; j <= k; j++)
                lower[(k * stride) + j] = TensorPrimitives.Dot<double>(weighted[k], byHarmonic[j]);
            lower[(k * stride) + k] += stiffness / priorVariances[k];
        }

        Cholesky.Factor(lower, stride, count, rows: count, column);
    }

    /// <summary>
    /// Writes a column of coefficients for each harmonic, given a column of values for each direction.
    /// </summary>
    public void Fit(ComplexMatrix values, ComplexMatrix coefficients)
    {
        for (int k = 0; k < count; k++)
        {
            HarmonicManifold.Combine(values, first: 0, weighted[k], coefficients[k]);
            Substitute(coefficients, k, first: 0, lower.AsSpan(k * stride, k));
        }

        for (int k = count - 1; k >= 0; k--)
        {
            for (int j = k + 1; j < count; j++)
                column[j] = lower[(j * stride) + k];
            Substitute(coefficients, k, first: k + 1, column.AsSpan((k + 1)..count));
        }
    }

    /// <summary>The fitted function at one of the directions.</summary>
    public void Evaluate(ComplexMatrix coefficients, int direction, ComplexColumn value) =>
        HarmonicManifold.Combine(coefficients, first: 0, byDirection[direction], value);

    /// <summary>The share of the function's prior variance that the directions leave unknown at another one.</summary>
    public double UnknownShareAt(Direction direction)
    {
        double[] solved = HarmonicsAt(direction);
        for (int k = 0; k < count; k++)
        {
            double known = TensorPrimitives.Dot<double>(lower.AsSpan(k * stride, k), solved.AsSpan(0, k));
            solved[k] = (solved[k] - known) / lower[(k * stride) + k];
        }

        return stiffness * TensorPrimitives.SumOfSquares<double>(solved);
    }

    private static double PriorVariance(int index)
    {
        int degree = SphericalHarmonics.DegreeOf(index);
        return Math.Pow(1 + (degree * (degree + 1) / (KneeDegree * KneeDegree)), -Falloff);
    }

    private double[] HarmonicsAt(Direction direction)
    {
        var values = new double[count];
        SphericalHarmonics.Write(SourcePoint.At(direction), values);
        return values;
    }

    // One row of a triangular system, for all sensors at once.
    private void Substitute(ComplexMatrix unknowns, int row, int first, ReadOnlySpan<double> entries)
    {
        HarmonicManifold.Combine(unknowns, first, entries, sum[0]);
        unknowns[row].Add(sum[0], -Complex.One);
        unknowns[row].Set(unknowns[row], 1 / lower[(row * stride) + row]);
    }
}

using Cnm.Kernels;

namespace Cnm.Geometry;

/// <summary>
/// An array that was measured over the sphere: the response of sensors at fitted positions, times each one's gain, a
/// sum of <see cref="SphericalHarmonics"/>.
/// </summary>
/// <param name="array">The nominal array.</param>
/// <param name="positions">Where the fit puts its sensors.</param>
/// <param name="coefficients">A row for each sensor and a column for each harmonic.</param>
internal sealed class HarmonicManifold(SensorArray array, SensorPosition[] positions, ComplexMatrix coefficients)
    : CalibratedManifold(array)
{
    public IReadOnlyList<SensorPosition> Positions => positions;

    public ComplexMatrix Coefficients => coefficients;

    /// <summary>Writes the sum of a matrix's columns from some column on, each times a real weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(ComplexMatrix matrix, int first, ReadOnlySpan<double> weights, ComplexColumn sum)
    {
        for (nint row = 0; row < matrix.Stride; row += Vector<double>.Count)
        {
            Vector<double> re = default;
            Vector<double> im = default;
            for (int k = 0; k < weights.Length; k++)
            {
                ComplexColumn column = matrix[first + k];
                var weight = new Vector<double>(weights[k]);
                re = Vector.MultiplyAddEstimate(column.ReAt(row), weight, re);
                im = Vector.MultiplyAddEstimate(column.ImAt(row), weight, im);
            }

            sum.ReAt(row) = re;
            sum.ImAt(row) = im;
        }
    }

    public override void Steer(SourcePoint source, ComplexColumn response)
    {
        Span<double> scratch = stackalloc double[2 * coefficients.Stride];
        var gains = new ComplexColumn(ref scratch[0], coefficients.Stride);
        WriteHarmonicGains(source, gains);
        NominalManifold.Steer(positions, source, response);
        double nominalPower = response.NormSquared();
        for (int m = 0; m < positions.Length; m++)
            response[m] *= gains[m];
        response.Set(response, Math.Sqrt(nominalPower / (response.NormSquared() + TinyPower)));
    }

    public override void Gains(Direction direction, ComplexColumn gains)
    {
        var source = SourcePoint.At(direction);
        WriteHarmonicGains(source, gains);

        (double x, double y, double z) = source.UnitVector();
        IReadOnlyList<SensorPosition> nominal = Array.Positions;
        for (int m = 0; m < positions.Length; m++)
        {
            SensorPosition to = positions[m];
            SensorPosition from = nominal[m];
            double ahead = ((to.X - from.X) * x) + ((to.Y - from.Y) * y) + ((to.Z - from.Z) * z);
            gains[m] *= ComplexMath.Phasor(Math.Tau * ahead);
        }
    }

    private void WriteHarmonicGains(SourcePoint source, ComplexColumn gains)
    {
        Span<double> harmonics = stackalloc double[coefficients.Columns];
        SphericalHarmonics.Write(source, harmonics);
        Combine(coefficients, first: 0, harmonics, gains);
    }
}

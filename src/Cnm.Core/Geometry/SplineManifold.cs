using Cnm.Kernels;

namespace Cnm.Geometry;

/// <summary>
/// An array that was measured in the plane: the nominal response times each sensor's gain, a cubic B-spline in the
/// bearing.
/// </summary>
/// <param name="array">The nominal array.</param>
/// <param name="measured">The bearings that the spline covers.</param>
/// <param name="coefficients">A row for each sensor and a column for each knot.</param>
internal sealed class SplineManifold(SensorArray array, AngleRange measured, ComplexMatrix coefficients)
    : CalibratedManifold(array)
{
    private readonly NominalManifold nominal = new(array);

    public AngleSpline Spline { get; } = new(measured, coefficients.Columns);

    public ComplexMatrix Coefficients => coefficients;

    public override void Steer(SourcePoint source, ComplexColumn response)
    {
        Span<int> knots = stackalloc int[AngleSpline.Support];
        Span<double> weights = stackalloc double[AngleSpline.Support];
        Spline.Basis(source.AngleDeg, knots, weights);
        nominal.Steer(source, response);
        double nominalPower = response.NormSquared();
        for (int m = 0; m < Array.Sensors; m++)
            response[m] *= Gain(m, knots, weights);
        response.Set(response, Math.Sqrt(nominalPower / (response.NormSquared() + TinyPower)));
    }

    public override void Gains(Direction direction, ComplexColumn gains)
    {
        Span<int> knots = stackalloc int[AngleSpline.Support];
        Span<double> weights = stackalloc double[AngleSpline.Support];
        Spline.Basis(direction.BearingDeg, knots, weights);
        for (int m = 0; m < Array.Sensors; m++)
            gains[m] = Gain(m, knots, weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex Gain(int sensor, ReadOnlySpan<int> knots, ReadOnlySpan<double> weights)
    {
        Complex gain = Complex.Zero;
        for (int k = 0; k < AngleSpline.Support; k++)
            gain += weights[k] * coefficients[sensor, knots[k]];
        return gain;
    }
}

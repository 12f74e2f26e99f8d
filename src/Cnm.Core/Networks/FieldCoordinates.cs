using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Networks;

/// <summary>
/// How the field sees a source: each coordinate's raw value, then its sines, then its cosines. Over the sphere the
/// coordinates are those of the unit vector.
/// </summary>
internal sealed class FieldCoordinates(ModelInfo info)
{
    private const int Harmonics = 16;
    private const int PerCoordinate = (2 * Harmonics) + 1;

    // A third of the harmonics for each of the three, whose first runs through half a period from −1 to 1.
    private const int HarmonicsOnSphere = 5;
    private const int PerAxis = (2 * HarmonicsOnSphere) + 1;

    private readonly AngleRange view = info.ScanView;
    private readonly bool isOverSphere = info.IsOverSphere;

    public JointAxis? Axis { get; } = info.Training.AxisOf(info.Joint);

    public int Features
    {
        get
        {
            if (isOverSphere)
                return 3 * PerAxis;
            return Axis is null ? PerCoordinate : 2 * PerCoordinate;
        }
    }

    public void Write(SourcePoint point, Span<float> features)
    {
        if (isOverSphere)
        {
            (double x, double y, double z) = point.UnitVector();
            Expand(x * Math.PI / 2, HarmonicsOnSphere, features);
            Expand(y * Math.PI / 2, HarmonicsOnSphere, features[PerAxis..]);
            Expand(z * Math.PI / 2, HarmonicsOnSphere, features[(2 * PerAxis)..]);
            return;
        }

        double angle = Bearing.Wrap(point.Angle - double.DegreesToRadians(view.CenterDeg));
        Expand(angle, Harmonics, features);

        // The raw angle jumps at ±180°, which would leave a seam in the circle.
        if (view.IsFullCircle)
            features[0] = 0;
        if (Axis is not null)
            Expand(Math.PI * Axis.Normalize(point.JointValue(Axis.Parameter)), Harmonics, features[PerCoordinate..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Expand(double value, int harmonics, Span<float> features)
    {
        features[0] = (float)value;
        Complex step = ComplexMath.Phasor(value);
        Complex harmonic = step;
        for (int k = 1; k <= harmonics; k++)
        {
            features[k] = (float)harmonic.Imaginary;
            features[harmonics + k] = (float)harmonic.Real;
            harmonic *= step;
        }
    }
}

using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Training.Calibration;

/// <summary>Every correction in the plane is stored as a spline, so that prediction knows only one kind.</summary>
internal static class SplineManifolds
{
    private const double KnotSpacingDeg = 1.5;

    // The cost of a fit grows with the cube of the sensors, so a larger array gets fewer knots.
    private const double MostSensorsAtFullSpacing = 16;

    public static AngleSpline SplineOver(AngleRange range, SensorArray array)
    {
        double spacingDeg = KnotSpacingDeg * Math.Max(array.Sensors / MostSensorsAtFullSpacing, 1);
        return new AngleSpline(range, (int)Math.Ceiling(range.WidthDeg / spacingDeg) + AngleSpline.Support - 1);
    }

    /// <summary>Rounds to the model file's single precision, so that saving a model does not change it.</summary>
    public static SplineManifold Of(SensorArray array, AngleSpline spline, Func<int, int, Complex> coefficient)
    {
        var coefficients = new ComplexMatrix(array.Sensors, spline.Knots);
        for (int knot = 0; knot < spline.Knots; knot++)
        {
            for (int m = 0; m < array.Sensors; m++)
            {
                Complex value = coefficient(m, knot);
                coefficients[m, knot] = new Complex((float)value.Real, (float)value.Imaginary);
            }
        }

        return new SplineManifold(array, spline.Range, coefficients);
    }

    /// <summary>The spline that follows a smooth gain of the sensor and the bearing, to the fourth order.</summary>
    public static SplineManifold Following(SensorArray array, Func<int, double, Complex> gain)
    {
        AngleSpline spline = SplineOver(MeasuredField.WithMargin(array.View), array);
        double stepDeg = spline.Range.WidthDeg / spline.Segments;
        return Of(array, spline, Coefficient);

        Complex Coefficient(int sensor, int knot)
        {
            double peakDeg = spline.Range.MinDeg + ((knot - 1) * stepDeg);
            Complex neighbours = gain(sensor, peakDeg - stepDeg) + gain(sensor, peakDeg + stepDeg);
            return ((8 * gain(sensor, peakDeg)) - neighbours) / 6;
        }
    }
}

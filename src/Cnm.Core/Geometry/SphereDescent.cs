namespace Cnm.Geometry;

/// <summary>
/// Finds the minimum of a function on the sphere near a start. Each step fits a quadratic to the values on a hexagon in
/// the tangent plane, and takes Newton's step or, where that cannot be trusted, goes to the lowest corner.
/// </summary>
internal static class SphereDescent
{
    private const int Corners = 6;
    private const int MaxSteps = 24;

    // A step is at most this many of the first radii, and the next hexagon is a share of the step that led to it.
    private const double TrustedRadii = 2;
    private const double RadiusPerStep = 0.25;
    private const double FastestShrinking = 1 / 16.0;

    // The quadratic's error goes with the square of the radius, so on a hexagon this small it is exact to about 10⁻⁴°.
    private const double FinalRadiusDeg = 0.05;
    private const double SettledRadii = 2;

    private static readonly (double Sin, double Cos)[] CornerAngles =
    [
        .. Enumerable.Range(0, Corners).Select(corner => double.SinCosPi(2.0 * corner / Corners)),
    ];

    /// <summary>The minimum, and the function's value there.</summary>
    /// <param name="function">What to minimise.</param>
    /// <param name="sky">Where the minimum may lie.</param>
    /// <param name="start">Where to begin.</param>
    /// <param name="radiusDeg">How far from the start the minimum is thought to be.</param>
    /// <param name="finalRadiusDeg">A larger one saves steps where a rough answer serves.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (Direction Direction, double Value) Run(
        ISkyFunction function,
        Sky sky,
        Direction start,
        double radiusDeg,
        double finalRadiusDeg = FinalRadiusDeg
    )
    {
        Span<SourcePoint> points = stackalloc SourcePoint[Corners + 1];
        Span<double> values = stackalloc double[ISkyFunction.MaxPoints];
        Direction center = start;
        double trustedDeg = TrustedRadii * radiusDeg;
        (Direction Direction, double Value) lowest = (start, double.PositiveInfinity);
        for (int steps = 0; steps < MaxSteps; steps++)
        {
            var plane = new TangentPlane(center);
            for (int corner = 0; corner < Corners; corner++)
            {
                (double sin, double cos) = CornerAngles[corner];
                points[corner] = SourcePoint.At(sky.Clamp(plane.DirectionAt(radiusDeg * cos, radiusDeg * sin)));
            }

            points[Corners] = SourcePoint.At(center);
            function.Evaluate(points, values);
            bool overshot = values[Corners] > lowest.Value;
            bool foundLower = KeepLowest(points, values, ref lowest);

            if (!overshot && TryNewton(values, out double east, out double north))
            {
                double lengthDeg = radiusDeg * double.Hypot(east, north);
                double scaleDeg = radiusDeg * Math.Min(trustedDeg / lengthDeg, 1);
                center = sky.Clamp(plane.DirectionAt(scaleDeg * east, scaleDeg * north));
                if (radiusDeg <= finalRadiusDeg && lengthDeg <= SettledRadii * finalRadiusDeg)
                    return (center, lowest.Value);

                radiusDeg *= Math.Clamp(RadiusPerStep * lengthDeg / radiusDeg, FastestShrinking, 1);
                continue;
            }

            if (overshot)
                trustedDeg /= 2;

            center = lowest.Direction;
            if (foundLower)
                continue;
            if (radiusDeg <= finalRadiusDeg * FastestShrinking)
                break;
            radiusDeg /= 2;
        }

        return lowest;
    }

    // Returns whether a corner is the lowest point so far.
    private static bool KeepLowest(
        ReadOnlySpan<SourcePoint> points,
        ReadOnlySpan<double> values,
        ref (Direction Direction, double Value) lowest
    )
    {
        int best = Corners;
        for (int corner = 0; corner < Corners; corner++)
        {
            if (values[corner] < values[best])
                best = corner;
        }

        if (!(values[best] < lowest.Value))
            return false;

        lowest = (points[best].Direction, values[best]);
        return best != Corners;
    }

    // The step to the quadratic's minimum, in radii. The corners' first and second harmonics give its coefficients.
    private static bool TryNewton(ReadOnlySpan<double> values, out double east, out double north)
    {
        double slopeEast = 0;
        double slopeNorth = 0;
        double meanCurvature = 0;
        double stretch = 0;
        double twist = 0;
        for (int corner = 0; corner < Corners; corner++)
        {
            (double sin, double cos) = CornerAngles[corner];
            double rise = (values[corner] - values[Corners]) / 3;
            slopeEast += rise * cos;
            slopeNorth += rise * sin;
            meanCurvature += rise;
            stretch += 2 * rise * ((cos * cos) - (sin * sin));
            twist += 4 * rise * sin * cos;
        }

        double curvatureEast = meanCurvature + stretch;
        double curvatureNorth = meanCurvature - stretch;
        double determinant = (curvatureEast * curvatureNorth) - (twist * twist);
        east = ((twist * slopeNorth) - (curvatureNorth * slopeEast)) / determinant;
        north = ((twist * slopeEast) - (curvatureEast * slopeNorth)) / determinant;
        return meanCurvature > 0 && determinant > 0;
    }
}

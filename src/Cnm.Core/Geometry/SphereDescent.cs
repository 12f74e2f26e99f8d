using System.Numerics.Tensors;

namespace Cnm.Geometry;

/// <summary>
/// Finds the minimum of a function on the sphere near a start. Each step fits a quadratic to the values on a hexagon in
/// the tangent plane, and takes Newton's step. After a step that gains nothing, it goes on from the lowest point so
/// far.
/// </summary>
internal static class SphereDescent
{
    private const int Corners = HexagonQuadratic.Corners;
    private const int MaxSteps = 24;

    // A step is at most this many of the first radii, and the next hexagon is a share of the step that led to it.
    private const double TrustedRadii = 2;
    private const double RadiusPerStep = 0.25;
    private const double FastestShrinking = 1 / 16.0;

    // The quadratic's error goes with the square of the radius, so on a hexagon this small it is exact to about 10⁻⁴°.
    private const double FinalRadiusDeg = 0.05;
    private const double SettledRadii = 2;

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
        bool hasStepped = false;
        for (int steps = 0; steps < MaxSteps && trustedDeg > finalRadiusDeg * FastestShrinking; steps++)
        {
            var plane = new TangentPlane(center);
            for (int corner = 0; corner < Corners; corner++)
            {
                (double east, double north) = HexagonQuadratic.CornerAt(corner);
                points[corner] = SourcePoint.At(sky.Clamp(plane.DirectionAt(radiusDeg * east, radiusDeg * north)));
            }

            points[Corners] = SourcePoint.At(center);
            function.Evaluate(points, values);
            bool hasOvershot = hasStepped && !(values[Corners] < lowest.Value);
            KeepLowest(points, values, ref lowest);
            hasStepped = !hasOvershot;
            if (hasOvershot)
            {
                center = lowest.Direction;
                trustedDeg /= 2;
                radiusDeg = Math.Min(radiusDeg, trustedDeg) / 2;
                continue;
            }

            (double stepEast, double stepNorth) = new HexagonQuadratic(values).Step(trustedDeg / radiusDeg);
            center = sky.Clamp(plane.DirectionAt(radiusDeg * stepEast, radiusDeg * stepNorth));
            double radii = double.Hypot(stepEast, stepNorth);
            if (radiusDeg <= finalRadiusDeg && radii * radiusDeg <= SettledRadii * finalRadiusDeg)
                return (center, lowest.Value);

            radiusDeg *= Math.Clamp(RadiusPerStep * radii, FastestShrinking, 1);
        }

        return lowest;
    }

    private static void KeepLowest(
        ReadOnlySpan<SourcePoint> points,
        ReadOnlySpan<double> values,
        ref (Direction Direction, double Value) lowest
    )
    {
        int best = TensorPrimitives.IndexOfMin(values[..points.Length]);
        if (values[best] < lowest.Value)
            lowest = (points[best].Direction, values[best]);
    }
}

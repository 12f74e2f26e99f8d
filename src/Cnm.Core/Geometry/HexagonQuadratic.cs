namespace Cnm.Geometry;

/// <summary>
/// The quadratic that best fits a function's values at the corners and the centre of a hexagon. Lengths are in the
/// hexagon's radii.
/// </summary>
internal readonly struct HexagonQuadratic
{
    public const int Corners = 6;

    private static readonly (double Sin, double Cos)[] CornerAngles =
    [
        .. Enumerable.Range(0, Corners).Select(corner => double.SinCosPi(2.0 * corner / Corners)),
    ];

    private readonly double slopeEast;
    private readonly double slopeNorth;

    // The Hessian is meanCurvature·I + [stretch, twist; twist, −stretch].
    private readonly double meanCurvature;
    private readonly double stretch;
    private readonly double twist;

    /// <summary>Takes the corners' values and then the centre's. Their first two harmonics give the terms.</summary>
    public HexagonQuadratic(ReadOnlySpan<double> values)
    {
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
    }

    public static (double East, double North) CornerAt(int corner) =>
        (CornerAngles[corner].Cos, CornerAngles[corner].Sin);

    /// <summary>
    /// Newton's step along each principal axis, but no longer than a limit. Along an axis that does not curve upward
    /// it goes downhill by that limit, which leads off a saddle such as a flat array's horizon.
    /// </summary>
    public (double East, double North) Step(double limit)
    {
        (double sin, double cos) = Math.SinCos(Math.Atan2(twist, stretch) / 2);
        double spread = Math.Sqrt((stretch * stretch) + (twist * twist));
        double steep = StepAlong((slopeEast * cos) + (slopeNorth * sin), meanCurvature + spread, limit);
        double gentle = StepAlong((slopeNorth * cos) - (slopeEast * sin), meanCurvature - spread, limit);
        return ((steep * cos) - (gentle * sin), (steep * sin) + (gentle * cos));
    }

    private static double StepAlong(double slope, double curvature, double limit) =>
        Math.Abs(slope) < limit * curvature ? -slope / curvature : -Math.CopySign(limit, slope);
}

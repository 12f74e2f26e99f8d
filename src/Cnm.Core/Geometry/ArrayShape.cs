namespace Cnm.Geometry;

/// <summary>Whether an array's sensors span a line, a plane or a volume.</summary>
internal sealed class ArrayShape
{
    // An extent counts once it can turn a phase by some 7°, or is a twentieth of the array. Less is a ruler's error.
    private const double LeastExtentWavelengths = 0.02;
    private const double LeastShareOfDiameter = 0.05;

    // A plane whose normal rises less than this stands upright, and has no upper side.
    private const double LeastRiseOfNormal = 0.05;

    public ArrayShape(IReadOnlyList<SensorPosition> positions)
    {
        SpaceVector[] points = [.. positions.Select(SpaceVector.Of)];
        (SpaceVector from, SpaceVector to) = points
            .SelectMany(_ => points, (first, second) => (first, second))
            .MaxBy(pair => (pair.first - pair.second).Length);
        DiameterWavelengths = (to - from).Length;
        double leastExtent = Math.Min(LeastExtentWavelengths, LeastShareOfDiameter * DiameterWavelengths);

        // Each of these is as long as its sensor is far from the line.
        SpaceVector along = (to - from).Normalized();
        SpaceVector widest = points.Select(point => along.Cross(point - from)).MaxBy(cross => cross.Length);
        IsLine = widest.Length < leastExtent;
        if (IsLine)
            return;

        if (ExtentAlong(points, SpaceVector.Up) < leastExtent)
            Front = SpaceVector.Up;
        else if (ExtentAlong(points, widest.Normalized()) < leastExtent)
            Front = FrontSide(widest.Normalized());
    }

    /// <summary>The largest distance between two sensors, in three dimensions.</summary>
    public double DiameterWavelengths { get; }

    /// <summary>Whether the sensors lie on one line, which sees only a cone about itself.</summary>
    public bool IsLine { get; }

    /// <summary>
    /// For sensors in one plane, its normal on the side that is reported: the upper one, or for an upright plane the
    /// one with a bearing within ±90°. It is null for any other shape.
    /// </summary>
    public SpaceVector? Front { get; }

    private static double ExtentAlong(SpaceVector[] points, SpaceVector axis) =>
        points.Max(axis.Dot) - points.Min(axis.Dot);

    private static SpaceVector FrontSide(SpaceVector normal)
    {
        if (Math.Abs(normal.Z) >= LeastRiseOfNormal)
            return Math.Sign(normal.Z) * normal;

        bool facesSideways = Math.Abs(normal.Y) < SensorArray.ToleranceWavelengths;
        return Math.Sign(facesSideways ? normal.X : normal.Y) * normal;
    }
}

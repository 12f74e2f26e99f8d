namespace Cnm.Geometry;

/// <summary>The part of the sphere in which sources are sought.</summary>
/// <param name="Bearings">The bearings.</param>
/// <param name="ElevationsDeg">The elevations.</param>
/// <param name="Front">For a flat array, which sees a mirror image of each source, the side that is reported.</param>
internal sealed record Sky(AngleRange Bearings, Interval ElevationsDeg, SpaceVector? Front)
{
    private const double Rounding = 1e-9;

    /// <summary>Whether this is the side above a flat array in the x-y plane.</summary>
    public bool IsAbovePlane => Front == SpaceVector.Up;

    /// <summary>All that an array can tell apart, within some bearings.</summary>
    public static Sky Of(SensorArray array, AngleRange bearings)
    {
        SpaceVector? front = array.Shape.Front;
        return new Sky(bearings, new Interval(front == SpaceVector.Up ? 0 : -90, 90), front);
    }

    public bool IsInFront(Direction direction) =>
        Front is not { } front || front.Dot(direction.UnitVector()) >= -Rounding;

    /// <summary>A direction, or its mirror image if it lies behind a flat array.</summary>
    public Direction Fold(Direction direction)
    {
        if (Front is not { } front)
            return direction;
        if (IsAbovePlane)
            return direction with { ElevationDeg = Math.Abs(direction.ElevationDeg) };

        SpaceVector toward = direction.UnitVector();
        double ahead = front.Dot(toward);
        return ahead >= 0 ? direction : Direction.Toward(toward - (2 * ahead * front));
    }

    /// <summary>A direction folded to the front, and then moved to within the bearings and the elevations.</summary>
    public Direction Clamp(Direction direction)
    {
        Direction folded = Fold(direction);
        double elevationDeg = Math.Clamp(folded.ElevationDeg, ElevationsDeg.Min, ElevationsDeg.Max);
        return new Direction(Bearings.Clamp(folded.BearingDeg), elevationDeg);
    }

    /// <summary>
    /// Whether a direction lies within a margin of a limit that cuts the scan short. Neither a pole nor the horizon of
    /// a flat array is such a limit.
    /// </summary>
    public bool IsAtEdge(Direction direction, double marginDeg)
    {
        double lowestPossibleDeg = IsAbovePlane ? 0 : -90;
        bool isLow = ElevationsDeg.Min > lowestPossibleDeg && direction.ElevationDeg < ElevationsDeg.Min + marginDeg;
        bool isHigh = ElevationsDeg.Max < 90 && direction.ElevationDeg > ElevationsDeg.Max - marginDeg;
        return isLow || isHigh || Bearings.IsAtEdge(direction.BearingDeg, marginDeg);
    }
}

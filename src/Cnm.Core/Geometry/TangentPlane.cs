namespace Cnm.Geometry;

/// <summary>
/// The plane that touches the sphere at a direction. Steps in it know no pole and no wrap. East is toward larger
/// bearings, north is toward larger elevations, and both are in degrees of arc near the point of contact.
/// </summary>
internal readonly struct TangentPlane
{
    private readonly SpaceVector center;
    private readonly SpaceVector east;
    private readonly SpaceVector north;

    public TangentPlane(Direction direction)
    {
        (double sin, double cos) = double.SinCosPi(direction.BearingDeg / 180);
        (double up, double level) = double.SinCosPi(direction.ElevationDeg / 180);
        center = new SpaceVector(level * sin, level * cos, up);
        east = new SpaceVector(cos, -sin, 0);
        north = new SpaceVector(-up * sin, -up * cos, level);
    }

    public Direction DirectionAt(double eastDeg, double northDeg)
    {
        SpaceVector step = (double.DegreesToRadians(eastDeg) * east) + (double.DegreesToRadians(northDeg) * north);
        return Direction.Toward(center + step);
    }
}

namespace Cnm.Geometry;

/// <summary>One of the two angles of a direction.</summary>
internal enum Coordinate
{
    Bearing,
    Elevation,
}

namespace Cnm.Geometry;

/// <summary>Where a source lies, seen from the array.</summary>
/// <param name="BearingDeg">0° along +y and 90° along +x.</param>
/// <param name="ElevationDeg">Up from the x-y plane toward +z.</param>
internal readonly record struct Direction(double BearingDeg, double ElevationDeg = 0)
{
    /// <summary>The direction of a vector of any length.</summary>
    public static Direction Toward(SpaceVector vector)
    {
        double level = Math.Sqrt((vector.X * vector.X) + (vector.Y * vector.Y));
        double bearing = Math.Atan2(vector.X, vector.Y);
        double elevation = Math.Atan2(vector.Z, level);
        return new Direction(double.RadiansToDegrees(bearing), double.RadiansToDegrees(elevation));
    }

    public SpaceVector UnitVector()
    {
        (double sin, double cos) = double.SinCosPi(BearingDeg / 180);
        (double up, double level) = double.SinCosPi(ElevationDeg / 180);
        return new SpaceVector(level * sin, level * cos, up);
    }

    /// <summary>The direction halfway to another, the short way round.</summary>
    public Direction Midway(Direction other)
    {
        if (ElevationDeg == 0 && other.ElevationDeg == 0)
            return new Direction(BearingDeg + (Bearing.WrapDeg(other.BearingDeg - BearingDeg) / 2));
        return Toward(UnitVector() + other.UnitVector());
    }

    /// <summary>The angle between two directions on the sphere, from 0° to 180°.</summary>
    public double AngleToDeg(Direction other)
    {
        double turnDeg = Bearing.WrapDeg(BearingDeg - other.BearingDeg);
        if (ElevationDeg == 0 && other.ElevationDeg == 0)
            return Math.Abs(turnDeg);

        // The arctangent of the cross and dot products is exact for near and opposite directions, unlike an arccosine.
        (double sinTurn, double cosTurn) = double.SinCosPi(turnDeg / 180);
        (double sinHere, double cosHere) = double.SinCosPi(ElevationDeg / 180);
        (double sinThere, double cosThere) = double.SinCosPi(other.ElevationDeg / 180);
        double cross = double.Hypot(cosThere * sinTurn, (cosHere * sinThere) - (sinHere * cosThere * cosTurn));
        double dot = (sinHere * sinThere) + (cosHere * cosThere * cosTurn);
        return double.RadiansToDegrees(Math.Atan2(cross, dot));
    }
}

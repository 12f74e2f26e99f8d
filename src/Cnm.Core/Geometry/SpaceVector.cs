namespace Cnm.Geometry;

/// <summary>A vector in the array's frame, in double precision.</summary>
internal readonly record struct SpaceVector(double X, double Y, double Z)
{
    public static SpaceVector Up => new(0, 0, 1);

    public double Length => Math.Sqrt(Dot(this));

    public static SpaceVector operator +(SpaceVector a, SpaceVector b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static SpaceVector operator -(SpaceVector a, SpaceVector b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static SpaceVector operator *(double factor, SpaceVector a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static SpaceVector Of(SensorPosition position) => new(position.X, position.Y, position.Z);

    public double Dot(SpaceVector other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    public SpaceVector Cross(SpaceVector other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    public SpaceVector Normalized() => 1 / Length * this;
}

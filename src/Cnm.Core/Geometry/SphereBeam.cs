namespace Cnm.Geometry;

/// <summary>The beam of an array that is not confined to the x-y plane.</summary>
internal static class SphereBeam
{
    /// <summary>One wavelength over the array's diameter in three dimensions, and at most a radian.</summary>
    public static double BeamwidthOnSphereDeg(this SensorArray array) =>
        double.RadiansToDegrees(Math.Min(1 / array.Shape.DiameterWavelengths, 1));
}

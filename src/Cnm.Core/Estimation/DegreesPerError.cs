using Cnm.Geometry;

namespace Cnm.Estimation;

/// <summary>How far each angle moves for a relative error of one in the direction in which it moves most.</summary>
/// <param name="Bearing">The bearing's move.</param>
/// <param name="Elevation">The elevation's, or NaN where the response is known only in the plane.</param>
internal readonly record struct DegreesPerError(double Bearing, double Elevation)
{
    // At a pole the bearing could be anything, and its error is kept just finite.
    private const double MinRingRadius = 1e-3;

    /// <summary>From the arcs by which a direction moves to the east and to the north.</summary>
    public static DegreesPerError OfArcs(double eastDeg, double northDeg, Direction direction)
    {
        double ringRadius = Math.Max(double.CosPi(direction.ElevationDeg / 180), MinRingRadius);
        return new DegreesPerError(eastDeg / ringRadius, northDeg);
    }
}

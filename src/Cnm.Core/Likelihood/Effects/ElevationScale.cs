using Cnm.Geometry;

namespace Cnm.Likelihood.Effects;

/// <summary>A measure of elevation in which the array's phases are close to linear, so that a fit converges.</summary>
internal abstract class ElevationScale
{
    public static ElevationScale For(Sky sky) => sky.IsAbovePlane ? new Versine() : new Radians();

    public abstract double RadiansAt(double parameter);

    public abstract double ParameterOf(double elevationDeg);

    /// <summary>
    /// Where a straight step leads that begins with some turn of the bearing and rise of the parameter.
    /// </summary>
    public abstract Direction Step(double bearing, double parameter, double turn, double rise);

    /// <summary>The elevation itself, for an array that has a height.</summary>
    private sealed class Radians : ElevationScale
    {
        public override double RadiansAt(double parameter) => parameter;

        public override double ParameterOf(double elevationDeg) => double.DegreesToRadians(elevationDeg);

        public override Direction Step(double bearing, double parameter, double turn, double rise)
        {
            var from = new Direction(double.RadiansToDegrees(bearing), double.RadiansToDegrees(parameter));
            double eastDeg = double.RadiansToDegrees(turn * Math.Cos(parameter));
            return new TangentPlane(from).DirectionAt(eastDeg, double.RadiansToDegrees(rise));
        }
    }

    /// <summary>One less the cosine. A flat array sees only the cosine, which has no slope at the horizon.</summary>
    private sealed class Versine : ElevationScale
    {
        // On the horizon itself, the least height of a sensor would give an infinite slope.
        private const double LowestDeg = 0.1;

        public override double RadiansAt(double parameter) => Math.Acos(1 - parameter);

        public override double ParameterOf(double elevationDeg) =>
            1 - double.CosPi(Math.Max(elevationDeg, LowestDeg) / 180);

        public override Direction Step(double bearing, double parameter, double turn, double rise)
        {
            double outward = 1 - parameter - rise;
            double sideways = (1 - parameter) * turn;
            double cosine = Math.Min(double.Hypot(outward, sideways), 1);
            double movedBearing = bearing + Math.Atan2(sideways, outward);
            return new Direction(double.RadiansToDegrees(movedBearing), double.RadiansToDegrees(Math.Acos(cosine)));
        }
    }
}

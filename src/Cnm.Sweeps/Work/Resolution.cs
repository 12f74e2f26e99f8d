using Cnm.Geometry;

namespace Cnm.Sweeps.Work;

/// <summary>Whether a method told a scene's sources apart.</summary>
internal static class Resolution
{
    /// <summary>
    /// One if every source has an estimate nearer than half the least distance between two sources, and zero if not.
    /// No estimate can be so near to two. A single source has nothing to be told from, which gives NaN.
    /// </summary>
    public static double Of(ReadOnlySpan<Direction> estimates, ReadOnlySpan<Direction> sources)
    {
        if (sources.Length < 2)
            return double.NaN;

        double separationDeg = double.PositiveInfinity;
        for (int d = 1; d < sources.Length; d++)
            separationDeg = Math.Min(separationDeg, AngleToNearestDeg(sources[d], sources[..d]));

        foreach (Direction source in sources)
        {
            bool isFound = AngleToNearestDeg(source, estimates) < separationDeg / 2;
            if (!isFound)
                return 0;
        }

        return 1;
    }

    /// <summary>The same for bearings alone.</summary>
    public static double Of(double[] estimatedDeg, double[] trueDeg) =>
        Of(Array.ConvertAll(estimatedDeg, InPlane), Array.ConvertAll(trueDeg, InPlane));

    private static Direction InPlane(double bearingDeg) => new Direction(bearingDeg);

    private static double AngleToNearestDeg(Direction direction, ReadOnlySpan<Direction> others)
    {
        double nearest = double.PositiveInfinity;
        foreach (Direction other in others)
            nearest = Math.Min(nearest, direction.AngleToDeg(other));
        return nearest;
    }
}

using Cnm.Geometry;

namespace Cnm.Estimation.Checks;

/// <summary>Whether a source is so near a pole that its bearing means nothing.</summary>
internal static class Overhead
{
    // This near a pole, a tilt of the array by one degree turns the bearing by ten.
    private const double NearPoleDeg = 6;

    // A source further off than this is not called overhead, however vague it is. Its error bars say that.
    private const double FarthestVagueDeg = 15;

    public static bool HasAny(ReadOnlySpan<FoundSource> sources)
    {
        foreach (FoundSource source in sources)
        {
            double fromPoleDeg = 90 - Math.Abs(source.ElevationDeg);
            bool mayBeAtPole = fromPoleDeg < Math.Min(2 * source.ElevationStdDeg, FarthestVagueDeg);
            if (fromPoleDeg < NearPoleDeg || mayBeAtPole)
                return true;
        }

        return false;
    }
}

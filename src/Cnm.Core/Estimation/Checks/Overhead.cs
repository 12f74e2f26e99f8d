using Cnm.Geometry;

namespace Cnm.Estimation.Checks;

/// <summary>Whether a source is so near a pole that its bearing means nothing.</summary>
internal static class Overhead
{
    // This near a pole, a tilt of the array by one degree turns the bearing by ten.
    private const double NearPoleDeg = 6;

    public static bool HasAny(ReadOnlySpan<FoundSource> sources)
    {
        foreach (FoundSource source in sources)
        {
            // A vague source near the horizon of a flat array is vague in elevation alone.
            double fromPoleDeg = 90 - Math.Abs(source.ElevationDeg);
            bool mayBeAtPole = fromPoleDeg < Math.Min(2 * source.ElevationStdDeg, 45);
            if (fromPoleDeg < NearPoleDeg || mayBeAtPole)
                return true;
        }

        return false;
    }
}

using Cnm.Geometry;

namespace Cnm.Audio;

/// <summary>A direction that sound comes from. Its errors are each a <see cref="Microphones.Distance"/>.</summary>
/// <param name="Direction">Where it lies.</param>
/// <param name="ChanceError">The standard error that a longer recording would lessen.</param>
/// <param name="RoomError">The standard error from echoes that stay the same all through the recording.</param>
internal sealed record HeardSource(Direction Direction, double ChanceError, double RoomError)
{
    // Positions, the microphones' phases and the speed of sound are seldom known to better than half a percent.
    private const double ArrayError = 0.005;

    // Reverberation has no delay across the array on average, so it draws a source toward a line's broadside or a
    // plane's normal, further than it turns it sideways. So do the floor and the ceiling.
    private const double InwardOverSideways = 2;
    private const double InwardOverSidewaysOnLine = 3.5;

    // About 12°, which is nearly twice the scatter that echoes give one talker's cells.
    private const double SameBearing = 0.2;

    // Error bars are found to within 3%.
    private const double LeastReachDeg = 0.5;
    private const double ReachGrowth = 1.03;

    /// <summary>Whether the recording shows it to be a source, and not an echo or chance.</summary>
    public bool IsSupported { get; init; }

    /// <summary>Whether it is heard only above the frequency at which the array aliases.</summary>
    public bool MayBeAlias { get; init; }

    /// <summary>The source with error bars of which two reach every direction within two errors of it.</summary>
    public FoundSource WithErrorBars(Microphones microphones, Sky sky)
    {
        if (sky.ElevationsDeg.IsFixed)
        {
            double onLine = ErrorWith(InwardOverSidewaysOnLine);
            return FoundSource.At(Direction) with
            {
                StdDeg = ReachDeg(microphones, sky, onLine, Turned, mostDeg: 180) / 2,
            };
        }

        return FoundSource.At(Direction) with
        {
            StdDeg = ReachDeg(microphones, sky, ErrorWith(1), Turned, mostDeg: 180) / 2,
            ElevationStdDeg = ReachDeg(microphones, sky, ErrorWith(InwardOverSideways), Raised, mostDeg: 90) / 2,
        };
    }

    /// <summary>
    /// Whether it lies at much the same bearing as another, as the echoes from a table, the floor and the ceiling do.
    /// </summary>
    public bool IsAboveOrBelow(HeardSource other, Microphones microphones) =>
        microphones.Distance(Direction, Direction with { BearingDeg = other.Direction.BearingDeg }) < SameBearing;

    private double ErrorWith(double roomFactor) =>
        double.Hypot(double.Hypot(ChanceError, ArrayError), roomFactor * RoomError);

    private Direction Turned(double byDeg) => Direction with { BearingDeg = Direction.BearingDeg + byDeg };

    private Direction Raised(double byDeg) => Direction with { ElevationDeg = Direction.ElevationDeg + byDeg };

    private double ReachDeg(
        Microphones microphones,
        Sky sky,
        double error,
        Func<double, Direction> moved,
        double mostDeg
    )
    {
        double reachDeg = LeastReachDeg;
        while (reachDeg < mostDeg && (IsNear(reachDeg) || IsNear(-reachDeg)))
            reachDeg *= ReachGrowth;
        return Math.Min(reachDeg, mostDeg);

        // Mirror images look alike, but only one side is ever reported.
        bool IsNear(double byDeg) =>
            sky.IsInFront(moved(byDeg))
            && sky.Bearings.Contains(moved(byDeg).BearingDeg)
            && microphones.Distance(Direction, moved(byDeg)) < 2 * error;
    }
}

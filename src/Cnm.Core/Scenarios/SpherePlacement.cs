using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Scenarios;

/// <summary>
/// Places sources on the part of the sphere that a field of view and a band of elevations cut out. A scene whose
/// sources lie too close is drawn again whole, which keeps all allowed scenes equally likely.
/// </summary>
internal readonly struct SpherePlacement(AngleRange field, Interval elevationsDeg)
{
    // Conditions under which fewer draws than about one in this many succeed would take too long to simulate.
    private const int TrialDraws = 10_000;

    private const double RoundingDeg = 1e-9;

    /// <summary>The elevation below which that share of a band's area lies.</summary>
    public static double ElevationAt(Interval bandDeg, double areaShare)
    {
        if (bandDeg.IsFixed)
            return bandDeg.Min;

        var heights = new Interval(double.SinPi(bandDeg.Min / 180), double.SinPi(bandDeg.Max / 180));
        return 180 * double.AsinPi(heights.At(areaShare));
    }

    /// <summary>Whether <see cref="Draw"/> finds room for so many sources in good time.</summary>
    public bool HasRoomFor(int sources, double gapDeg, bool isGapExact)
    {
        var random = new RandomStream(seed: 0);
        var directions = new Direction[sources];
        for (int draw = 0; draw < TrialDraws; draw++)
        {
            if (TryDraw(ref random, directions, gapDeg, isGapExact))
                return true;
        }

        return false;
    }

    /// <summary>Fills the directions, by ascending bearing. There must be room for them.</summary>
    /// <param name="random">The scene's stream for its angles.</param>
    /// <param name="directions">Receives the sources.</param>
    /// <param name="gapDeg">The least angle between any two.</param>
    /// <param name="isGapExact">Whether they form a chain, each at just that angle from the one before.</param>
    public void Draw(RandomStream random, Span<Direction> directions, double gapDeg, bool isGapExact)
    {
        bool isPlaced = false;
        while (!isPlaced)
            isPlaced = TryDraw(ref random, directions, gapDeg, isGapExact);
        directions.Sort(static (first, second) => first.BearingDeg.CompareTo(second.BearingDeg));
    }

    private static bool KeepsItsDistance(Direction direction, ReadOnlySpan<Direction> others, double gapDeg)
    {
        foreach (Direction other in others)
        {
            if (direction.AngleToDeg(other) < gapDeg - RoundingDeg)
                return false;
        }

        return true;
    }

    private bool TryDraw(ref RandomStream random, Span<Direction> directions, double gapDeg, bool isGapExact)
    {
        for (int d = 0; d < directions.Length; d++)
        {
            Direction next = isGapExact && d > 0 ? Beside(directions[d - 1], gapDeg, ref random) : Anywhere(ref random);
            if (!field.Contains(next.BearingDeg) || !KeepsItsDistance(next, directions[..d], gapDeg))
                return false;
            directions[d] = next;
        }

        return true;
    }

    private Direction Anywhere(ref RandomStream random)
    {
        double bearingDeg = field.MinDeg + (field.WidthDeg * random.NextDouble());
        double elevationDeg = ElevationAt(elevationsDeg, random.NextDouble());
        return new Direction(Bearing.WrapDeg(bearingDeg), elevationDeg);
    }

    /// <summary>
    /// A direction at an exact angle from another, at any slope that stays in the band. Its bearing is NaN if no
    /// direction at the drawn elevation is that far away, as happens near a pole.
    /// </summary>
    private Direction Beside(Direction last, double gapDeg, ref RandomStream random)
    {
        double steepestDown = Math.Asin(Math.Max((elevationsDeg.Min - last.ElevationDeg) / gapDeg, -1));
        double steepestUp = Math.Asin(Math.Min((elevationsDeg.Max - last.ElevationDeg) / gapDeg, 1));
        double slope = new Interval(steepestDown, steepestUp).At(random.NextDouble());
        double riseDeg = gapDeg * Math.Sin(slope);
        double elevationDeg = last.ElevationDeg + riseDeg;

        // The law of haversines, solved for the turn in bearing.
        double ringRadii = double.CosPi(last.ElevationDeg / 180) * double.CosPi(elevationDeg / 180);
        double turnHaversine = (Haversine(gapDeg) - Haversine(riseDeg)) / ringRadii;
        double turnDeg = 360 * double.AsinPi(Math.Sqrt(turnHaversine));
        return new Direction(Bearing.WrapDeg(last.BearingDeg + turnDeg), elevationDeg);

        static double Haversine(double degrees) => Math.Pow(double.SinPi(degrees / 360), 2);
    }
}

namespace Cnm.Geometry;

/// <summary>One estimated source.</summary>
/// <param name="AngleDeg">The bearing.</param>
/// <param name="StdDeg">Its standard error, or NaN from a method that has none.</param>
/// <param name="JointValue">The inverse range or the carrier, from a method that estimates one.</param>
internal readonly record struct FoundSource(double AngleDeg, double StdDeg = double.NaN, double JointValue = 0)
{
    // A wavefront with no measurable curvature is given a range of a million half-wavelengths.
    private const double MinInverseRange = 1e-6;

    /// <summary>The elevation: zero from a method that scans the x-y plane.</summary>
    public double ElevationDeg { get; init; }

    /// <summary>Its standard error, or NaN from a method that has none.</summary>
    public double ElevationStdDeg { get; init; } = double.NaN;

    public Direction Direction => new Direction(AngleDeg, ElevationDeg);

    /// <summary>The range in half-wavelengths.</summary>
    public double Range => 1 / Math.Max(JointValue, MinInverseRange);

    public static FoundSource At(Direction direction) =>
        new FoundSource(direction.BearingDeg) { ElevationDeg = direction.ElevationDeg };

    /// <summary>Wraps the angles into (−180°, 180°] and sorts the sources by them.</summary>
    public static void Sort(Span<FoundSource> sources)
    {
        for (int i = 0; i < sources.Length; i++)
        {
            FoundSource source = sources[i] with { AngleDeg = Bearing.WrapDeg(sources[i].AngleDeg) };
            int at = i;
            for (; at > 0 && sources[at - 1].AngleDeg > source.AngleDeg; at--)
                sources[at] = sources[at - 1];
            sources[at] = source;
        }
    }

    /// <summary>Reorders some sources so that other[d] pairs with reference[d]. Neither need be sorted.</summary>
    public static void Align(Span<FoundSource> other, ReadOnlySpan<FoundSource> reference)
    {
        Span<Direction> otherDirections = stackalloc Direction[other.Length];
        Span<Direction> referenceDirections = stackalloc Direction[other.Length];
        for (int d = 0; d < other.Length; d++)
        {
            otherDirections[d] = other[d].Direction;
            referenceDirections[d] = reference[d].Direction;
        }

        Span<int> partners = stackalloc int[other.Length];
        Assignment.Match(otherDirections, referenceDirections, partners);

        Span<FoundSource> unaligned = stackalloc FoundSource[other.Length];
        other.CopyTo(unaligned);
        for (int d = 0; d < other.Length; d++)
            other[d] = unaligned[partners[d]];
    }

    /// <summary>Which of some sources is closest to another. With none to choose from, it is infinitely far.</summary>
    public static (int Index, double ApartDeg) Nearest(ReadOnlySpan<FoundSource> among, FoundSource to, int except = -1)
    {
        int nearest = 0;
        double leastDeg = double.PositiveInfinity;
        for (int i = 0; i < among.Length; i++)
        {
            double apartDeg = among[i].Direction.AngleToDeg(to.Direction);
            if (i != except && apartDeg < leastDeg)
            {
                nearest = i;
                leastDeg = apartDeg;
            }
        }

        return (nearest, leastDeg);
    }

    public FoundSource NoSurerThan(double stdDeg) => StdDeg >= stdDeg ? this : this with { StdDeg = stdDeg };

    /// <summary>How far this source's bearing lies from another's, the short way round.</summary>
    public double OffsetFrom(FoundSource other) => Bearing.WrapDeg(AngleDeg - other.AngleDeg);
}

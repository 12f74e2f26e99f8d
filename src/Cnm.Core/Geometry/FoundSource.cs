namespace Cnm.Geometry;

/// <summary>One estimated source.</summary>
/// <param name="AngleDeg">The bearing.</param>
/// <param name="StdDeg">Its standard error, or NaN from a method that has none.</param>
/// <param name="JointValue">The inverse range or the carrier, from a method that estimates one.</param>
internal readonly record struct FoundSource(double AngleDeg, double StdDeg = double.NaN, double JointValue = 0)
{
    /// <summary>The standard deviation of a bearing that could be anywhere on the circle: 360°/√12.</summary>
    public const double StdOfAnyBearingDeg = 103.923;

    // A wavefront with no measurable curvature is given a range of a million half-wavelengths.
    private const double MinInverseRange = 1e-6;

    /// <summary>The elevation: zero from a method that scans the x-y plane.</summary>
    public double ElevationDeg { get; init; }

    /// <summary>Its standard error, or NaN from a method that has none.</summary>
    public double ElevationStdDeg { get; init; } = double.NaN;

    public Direction Direction => new Direction(AngleDeg, ElevationDeg);

    /// <summary>The standard error of the direction, as an arc on the sphere.</summary>
    public double ArcStdDeg => double.IsNaN(ElevationStdDeg) ? StdDeg : double.Hypot(SidewaysStdDeg, ElevationStdDeg);

    /// <summary>The bearing's standard error as an arc, which stays finite at a pole.</summary>
    public double SidewaysStdDeg => StdDeg * ArcPerBearing;

    private double ArcPerBearing => ElevationDeg == 0 ? 1 : Math.Max(double.CosPi(ElevationDeg / 180), double.Epsilon);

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

    /// <summary>The same with an error of at least some arc, in whichever way it may move.</summary>
    public FoundSource NoSurerThanArc(double arcDeg)
    {
        if (double.IsNaN(ElevationStdDeg))
            return NoSurerThan(arcDeg);

        double bearingDeg = Math.Min(arcDeg / ArcPerBearing, Math.Max(arcDeg, StdOfAnyBearingDeg));
        return NoSurerThan(bearingDeg) with { ElevationStdDeg = Math.Max(ElevationStdDeg, arcDeg) };
    }

    /// <summary>The same with error bars of which two reach another direction.</summary>
    public FoundSource Reaching(FoundSource other)
    {
        FoundSource widened = NoSurerThan(Math.Abs(OffsetFrom(other)) / 2);
        double halfRiseDeg = Math.Abs(ElevationDeg - other.ElevationDeg) / 2;
        return ElevationStdDeg < halfRiseDeg ? widened with { ElevationStdDeg = halfRiseDeg } : widened;
    }

    public FoundSource MovedTo(Direction direction) =>
        this with
        {
            AngleDeg = direction.BearingDeg,
            ElevationDeg = direction.ElevationDeg,
        };

    public double StdDegOf(Coordinate coordinate) => coordinate == Coordinate.Bearing ? StdDeg : ElevationStdDeg;

    public double OffsetFrom(FoundSource other, Coordinate coordinate) =>
        coordinate == Coordinate.Bearing ? OffsetFrom(other) : ElevationDeg - other.ElevationDeg;

    /// <summary>The same with one angle shifted, and a new standard error for it.</summary>
    public FoundSource With(Coordinate coordinate, double stdDeg, double shiftDeg = 0) =>
        coordinate == Coordinate.Bearing
            ? this with
            {
                AngleDeg = AngleDeg + shiftDeg,
                StdDeg = stdDeg,
            }
            : this with
            {
                ElevationDeg = ElevationDeg + shiftDeg,
                ElevationStdDeg = stdDeg,
            };

    /// <summary>How far this source's bearing lies from another's, the short way round.</summary>
    public double OffsetFrom(FoundSource other) => Bearing.WrapDeg(AngleDeg - other.AngleDeg);
}

namespace Cnm.Geometry;

/// <summary>
/// Directions on rings of equal elevation, about one step apart in every way. The rings have fewer points toward the
/// poles, and each pole is one point. It is a coarse grid: <see cref="SphereDescent"/> finds a minimum between its
/// points.
/// </summary>
internal sealed record SphereGrid : DirectionGrid
{
    // MUSIC resolves far less than a beam, so its grid stays fine even on a small array.
    private const double UsualStepDeg = 4;
    private const double CoarsestStepDeg = 12;
    private const double PointsPerBeamwidth = 4;
    private const double SquareDegreesOfSphere = 4 * 180 * 180 / Math.PI;

    // A fine search ends on a limit of the view, or within a small part of a step from it.
    private const double EdgeSteps = 0.06;

    private readonly Direction[] directions;
    private readonly int[][] neighbours;

    private SphereGrid(Sky sky, double stepDeg, Rings rings)
        : base(rings.Directions.Length)
    {
        Sky = sky;
        StepDeg = stepDeg;
        directions = rings.Directions;
        neighbours = rings.Neighbours;
    }

    public Sky Sky { get; }

    public override double StepDeg { get; }

    /// <summary>A grid that no beam of the array can slip through.</summary>
    public static SphereGrid For(SensorArray array, Sky sky) => Of(sky, StepDegFor(array));

    public static SphereGrid Of(Sky sky, double stepDeg) => new(sky, stepDeg, new Rings(sky, stepDeg));

    /// <summary>About how many points <see cref="For"/> would have, which says whether it can be afforded.</summary>
    public static double CountFor(SensorArray array, Sky sky)
    {
        double shareOfSphere = sky.Bearings.WidthDeg / 360 * (sky.IsAbovePlane ? 0.5 : 1);
        return shareOfSphere * SquareDegreesOfSphere / Math.Pow(StepDegFor(array), 2);
    }

    /// <summary>The same sky with only as many points as peaks of a beam's width need.</summary>
    public SphereGrid CoarsestFor(SensorArray array) => Of(Sky, StepDegFor(array, CoarsestStepDeg));

    public override Direction DirectionAt(int index) => directions[index];

    public ReadOnlySpan<int> NeighboursOf(int index) => neighbours[index];

    /// <summary>The deepest points that lie below all their neighbours. They may lie on an edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int DeepestMinima(ReadOnlySpan<double> values, Span<int> indices)
    {
        int found = 0;
        for (int index = 0; index < Count; index++)
        {
            bool canEnter = found < indices.Length || values[index] < values[indices[found - 1]];
            if (canEnter && IsMinimum(values, index))
                Peaks.Insert(values, index, indices, ref found);
        }

        return found;
    }

    /// <summary>The point itself. Values a step apart say too little about what lies between them.</summary>
    public override Direction Refine(ReadOnlySpan<double> values, int index) => directions[index];

    /// <summary>Never, since a minimum on an edge counts as one.</summary>
    public override bool FallsOffEdge(ReadOnlySpan<double> values, double depth) => false;

    public override bool IsAtEdge(Direction direction) => Sky.IsAtEdge(direction, EdgeSteps * StepDeg);

    public override Direction Clamp(Direction direction) => Sky.Clamp(direction);

    private static double StepDegFor(SensorArray array, double mostDeg = UsualStepDeg)
    {
        double beamwidthDeg = double.RadiansToDegrees(1 / array.Shape.DiameterWavelengths);
        return Math.Min(mostDeg, beamwidthDeg / PointsPerBeamwidth);
    }

    // Of a level stretch, only the first point counts.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsMinimum(ReadOnlySpan<double> values, int index)
    {
        double here = values[index];
        foreach (int other in neighbours[index])
        {
            if (values[other] < here || (values[other] == here && other < index))
                return false;
        }

        return true;
    }
}

namespace Cnm.Geometry;

/// <summary>
/// The minima of J over the sphere, coarse to fine: a scan of a grid, then a descent from each valley.
/// </summary>
internal sealed class SphereScan
{
    // A narrow null can fall between the grid's points, and look shallower there than a sidelobe.
    private const int SpareCandidates = 4;

    // A descent from a minimum of the grid starts with half a step. One from a neighbour looks for finer detail.
    private const double FirstRadiusInSteps = 0.5;
    private const double NeighbourRadiusInSteps = 0.125;

    // Two descents that end closer than this have found one minimum.
    private const double SameMinimumInSteps = 0.125;

    private readonly IManifold manifold;
    private readonly SteeringTable coarse;
    private readonly FormOnSphere fine;
    private readonly SourcePoint[] points;
    private readonly double[] coarseValues;

    public SphereScan(IManifold manifold, SphereGrid grid)
    {
        this.manifold = manifold;
        Grid = grid;
        points = grid.Points();
        coarse = new SteeringTable(manifold.Array.Sensors, grid.Count);
        fine = new FormOnSphere(manifold);
        coarseValues = new double[grid.PaddedCount];
        Tabulate();
    }

    public SphereGrid Grid { get; }

    /// <summary>Lays the manifold out on the grid. One that changes with the scene needs this for each.</summary>
    public void Tabulate() => manifold.Tabulate(points, coarse);

    /// <summary>Writes the deepest minima and their depths, deepest first, and returns their number.</summary>
    public int DeepestMinima(QuadraticForm form, Span<Direction> minima, Span<double> depths)
    {
        fine.Form = form;
        coarse.Evaluate(form, coarseValues);
        Span<int> candidates = stackalloc int[minima.Length + SpareCandidates];
        candidates = candidates[..Grid.DeepestMinima(coarseValues, candidates)];

        var deepest = new MinimaList(minima, depths, SameMinimumInSteps * Grid.StepDeg);
        foreach (int candidate in candidates)
        {
            if (LeastValueNear(candidate) < deepest.DepthToBeat)
                deepest.Offer(Descend(candidate, FirstRadiusInSteps));
        }

        // Two sources within a step or two share a valley, which then lies below the last minimum even at its sides.
        foreach (int candidate in candidates)
        {
            foreach (int neighbour in Grid.NeighboursOf(candidate))
            {
                if (coarseValues[neighbour] < deepest.DepthToBeat)
                    deepest.Offer(Descend(neighbour, NeighbourRadiusInSteps));
            }
        }

        return deepest.Count;
    }

    /// <summary>J at any number of directions.</summary>
    public void Evaluate(QuadraticForm form, ReadOnlySpan<SourcePoint> points, Span<double> values)
    {
        fine.Form = form;
        Span<double> block = stackalloc double[ISkyFunction.MaxPoints];
        for (int start = 0; start < points.Length; start += block.Length)
        {
            int count = Math.Min(block.Length, points.Length - start);
            fine.Evaluate(points.Slice(start, count), block);
            block[..count].CopyTo(values[start..]);
        }
    }

    private (Direction, double) Descend(int index, double radiusInSteps) =>
        SphereDescent.Run(fine, Grid.Sky, Grid.DirectionAt(index), radiusInSteps * Grid.StepDeg);

    // A smooth valley's floor lies no further below its lowest grid point than the highest neighbour lies above it.
    private double LeastValueNear(int index)
    {
        double highest = coarseValues[index];
        foreach (int neighbour in Grid.NeighboursOf(index))
            highest = Math.Max(highest, coarseValues[neighbour]);
        return (2 * coarseValues[index]) - highest;
    }
}

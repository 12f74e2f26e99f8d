using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Classical;

/// <summary>
/// Deterministic maximum likelihood over every pair of points of a coarse grid, with any other sources held. A source
/// and its echo can add up to a wave from neither's direction, and moving one at a time then never finds them.
/// </summary>
internal sealed class PairScan
{
    // The products of one scan, which take about a millisecond.
    private const double MaxCost = 1e6;

    // Two vectors that overlap more than this are one, and so is a vector that a held source leaves this little of.
    private const double MaxOverlap = 0.995;
    private const double LeastRemainder = 1 - MaxOverlap;

    private readonly DirectionGrid grid;
    private readonly SourceProjector held;
    private readonly ComplexMatrix responses;
    private readonly ComplexMatrix remainders;
    private readonly ComplexMatrix signals;

    public PairScan(IManifold manifold, DirectionGrid grid)
    {
        int sensors = manifold.Array.Sensors;
        this.grid = grid;
        held = new SourceProjector(manifold);
        responses = new ComplexMatrix(sensors, grid.Count);
        remainders = new ComplexMatrix(sensors, grid.Count);
        signals = new ComplexMatrix(sensors, grid.Count);
        for (int point = 0; point < grid.Count; point++)
            manifold.Steer(SourcePoint.At(grid.DirectionAt(point)), responses[point]);
    }

    public static bool IsAffordable(SensorArray array, DirectionGrid grid) =>
        (double)grid.Count * grid.Count * array.Sensors <= MaxCost;

    /// <summary>The two directions that explain most of a scene beside some other sources.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Direction First, Direction Second) Best(HermitianEigen eigen, ReadOnlySpan<FoundSource> others)
    {
        Project(eigen, others);
        Span<double> alone = stackalloc double[grid.Count];
        for (int point = 0; point < grid.Count; point++)
            alone[point] = signals[point].NormSquared();

        (int First, int Second) best = (0, 0);
        double most = 0;
        for (int second = 1; second < grid.Count; second++)
        {
            for (int first = 0; first < second; first++)
            {
                // The trace of the covariance within the two unit vectors' span.
                Complex overlap = remainders[first].Dot(remainders[second]);
                Complex shared = signals[second].Dot(signals[first]);
                double power = (alone[first] + alone[second] - (2 * (overlap * shared).Real)) / (1 - overlap.Power());
                if (power > most && overlap.Power() < MaxOverlap)
                {
                    most = power;
                    best = (first, second);
                }
            }
        }

        return (grid.DirectionAt(best.First), grid.DirectionAt(best.Second));
    }

    // Writes each point's unit vector u beside the held sources, and Xᴴu for a root X of the signals' covariance.
    private void Project(HermitianEigen eigen, ReadOnlySpan<FoundSource> others)
    {
        held.SetSources(others);
        int rank = Math.Min(others.Length + 2, eigen.Values.Length - 1);
        for (int point = 0; point < grid.Count; point++)
        {
            ComplexColumn remainder = remainders[point];
            remainder.Set(responses[point]);
            held.Apply(remainder);
            double power = remainder.NormSquared();
            bool isHeld = power < LeastRemainder * responses[point].NormSquared();
            remainder.Set(remainder, isHeld ? 0 : 1 / Math.Sqrt(power));

            signals[point].Clear();
            for (int k = 0; k < rank; k++)
            {
                double amplitude = Math.Sqrt(Math.Max(eigen.Values[k] - eigen.Values[rank], 0));
                signals[k, point] = amplitude * eigen.Vectors[k].Dot(remainder);
            }
        }
    }
}

using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Estimation.Checks;

/// <summary>Whether separate bearings in a scan give the array the same response.</summary>
internal sealed class Aliasing(IManifold manifold, DirectionGrid grid)
{
    // Two responses that overlap by more than this are doubles.
    private const double SameResponse = 0.98;

    // The log-likelihood by which a source must beat its double to be told from it.
    private const double LeastLead = 15;

    // A scan's own step can lower an overlap by this much.
    private const double GridLoss = 1e-4;
    private const double LeastNoise = 1e-9;

    // An array aliases widely if a third of the bearings have doubles, or any has while its sensors are all more than
    // half a wavelength apart.
    private const int Probes = 36;
    private const int WidespreadDoubles = Probes / 3;
    private const double SparseWavelengths = 0.505;
    private const double Tolerance = 1e-3;

    private readonly Doubles doubles = new(manifold, grid);

    /// <summary>
    /// Whether the array's spacing aliases. A half-wavelength grid does only along its axes, which each estimate checks
    /// for itself.
    /// </summary>
    public static bool IsWidespread(SensorArray array, ScanGrid grid)
    {
        if (array.UniformSpacing is { } spacing)
            return AliasesOnLine(array, spacing, grid);

        var nominal = new Doubles(new NominalManifold(array), grid);
        int aliased = Enumerable
            .Range(0, Probes)
            .Count(i => nominal.Of(new Direction(grid.DegAt((i + 0.5) * grid.Count / Probes))).Overlap > SameResponse);
        return aliased > (IsSparse(array) ? 0 : WidespreadDoubles);
    }

    public bool HasDouble(Direction direction, SceneStatistics scene)
    {
        double overlap = doubles.Of(direction).Overlap;
        double noise = Math.Max(scene.Eigen.Values[Math.Min(scene.Snapshots, scene.Sensors) - 1], LeastNoise);
        double lead = (1 - overlap - GridLoss) * scene.Snapshots * scene.Eigen.Values[0] / noise;
        return overlap > SameResponse && lead < LeastLead;
    }

    private static bool AliasesOnLine(SensorArray array, double spacing, ScanGrid grid)
    {
        double[] sines =
        [
            .. grid.AnglesDeg().Select(deg => Math.Sin(double.DegreesToRadians(deg - array.BroadsideDeg))),
        ];
        double span = sines.Max() - sines.Min();
        bool hasGratingLobes = Math.Abs(spacing) * span > 1 + Tolerance;
        bool holdsFrontAndBack = span > Math.Abs(sines[^1] - sines[0]) + Tolerance;
        return hasGratingLobes || holdsFrontAndBack;
    }

    private static bool IsSparse(SensorArray array) =>
        array.Positions.All(p =>
            array.Positions.All(q => q == p || double.Hypot(p.X - q.X, p.Y - q.Y) > SparseWavelengths)
        );
}

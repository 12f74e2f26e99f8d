using Cnm.Geometry;
using Cnm.Simulation;

namespace Cnm;

/// <summary>
/// Simulates scenes. A scene depends only on the seed and its index, and any number of threads may ask at once.
/// </summary>
public sealed class SceneSimulator
{
    private readonly WorkspacePool<SceneGenerator> generators;
    private readonly Conditions conditions;

    /// <summary>Creates a simulator. Those with one seed share their random draws, whatever their conditions.</summary>
    /// <exception cref="CnmInputException">A condition is out of range or does not suit the array.</exception>
    public SceneSimulator(SensorArray array, Conditions conditions, long seed)
    {
        conditions.Validate(array);
        this.conditions = conditions;
        var manifold = new NominalManifold(array);
        generators = new WorkspacePool<SceneGenerator>(() => new SceneGenerator(manifold, conditions, seed));
    }

    /// <summary>The scene with this index, its sources by ascending angle.</summary>
    public LabelledScene Simulate(long index)
    {
        using var lease = generators.Borrow();
        SceneGenerator generator = lease.Value;
        generator.Generate(index);
        SourcePoint[] sources = [.. generator.Truth.Sources];
        var snapshots = new Snapshots(generator.Truth.Array.Sensors, generator.Samples.ToArray());
        return new LabelledScene(snapshots, Array.ConvertAll(sources, source => source.AngleDeg))
        {
            ElevationsDeg = conditions.Elevation is null ? null : Array.ConvertAll(sources, ElevationDegOf),
            Ranges = conditions.Range is null ? null : Array.ConvertAll(sources, source => 1 / source.InverseRange),
            Carriers = conditions.Carrier is null ? null : Array.ConvertAll(sources, source => source.Carrier),
        };

        static double ElevationDegOf(SourcePoint source) => source.Direction.ElevationDeg;
    }
}

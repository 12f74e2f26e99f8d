using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Signals;
using Cnm.Simulation;

namespace Cnm.Training;

/// <summary>One scene with the truth about it.</summary>
internal readonly ref struct TrainingScene(
    Observation observation,
    ReadOnlySpan<SourcePoint> sources,
    RandomStream random
)
{
    public Observation Observation { get; } = observation;

    /// <summary>
    /// The sources, in order across the field of view, or over the sphere from neighbour to neighbour.
    /// </summary>
    public ReadOnlySpan<SourcePoint> Sources { get; } = sources;

    /// <summary>The simulator's truth, which knows the array's real response. Null for a user's capture.</summary>
    public SceneTruth? Simulated { get; init; }

    /// <summary>Random numbers of the scene's own, for the loss to draw.</summary>
    public RandomStream Random { get; } = random;
}

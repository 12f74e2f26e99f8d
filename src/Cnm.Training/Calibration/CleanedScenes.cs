using Cnm.Geometry;
using Cnm.Signals;
using Cnm.Signals.Cleaning;

namespace Cnm.Training.Calibration;

/// <summary>
/// Captures as <c>cnm</c> will see them, so that an offset or an impulse is not fitted as a response.
/// </summary>
internal sealed class CleanedScenes(IManifold manifold, bool isOverSphere)
{
    private readonly SceneStatistics statistics = new(manifold.Array.Sensors);
    private readonly SceneCleaner cleaner = new(manifold, Everywhere(manifold.Array, isOverSphere));

    /// <summary>The result is valid until the next call.</summary>
    /// <exception cref="CnmInputException">The capture is silent or not finite.</exception>
    public Observation Observe(LabelledScene scene)
    {
        Observation recorded = statistics.Observe(scene.Snapshots.Samples.Span, scene.Snapshots.AveragedCount);
        return cleaner.Clean(recorded, scene.AnglesDeg.Count);
    }

    private static DirectionGrid Everywhere(SensorArray array, bool isOverSphere) =>
        isOverSphere ? SphereGrid.For(array, Sky.Of(array, array.View)) : ScanGrid.For(array, array.View);
}

using Cnm.Cli.Output;
using Cnm.IO;
using Cnm.IO.Selection;

namespace Cnm.Cli.Commands;

/// <summary>A labelled file with the array that it was recorded on. It prints the files' warnings.</summary>
internal sealed class LabelledData(
    string path,
    ArrayDescription? described,
    SensorArray? modelArray,
    Func<int?, CaptureOptions> options
)
{
    private readonly HashSet<string> warned = [];

    /// <summary>The array at the first scene's frequency, known once that scene is read.</summary>
    public SensorArray Array { get; private set; } = null!;

    public IEnumerable<LabelledScene> Scenes
    {
        get
        {
            CaptureOptions reading = options(described?.Sensors ?? modelArray?.Sensors);
            described?.CheckOrder(reading.Channels);
            var steering = new LabelledSteering(isForModel: modelArray is not null, Warn);
            foreach (LabelledScene scene in LabelledFile.Read(path, reading, capture => Warn(capture.Warnings)))
            {
                SceneOrigin origin = SceneOrigin.Of(scene.Snapshots) ?? new SceneOrigin();
                Warn(origin.Warnings);
                steering.Follow(scene.Snapshots, origin, described ?? (modelArray is null ? origin.Array : null));
                Array ??= steering.Array ?? modelArray ?? SensorArray.Linear(scene.Snapshots.Sensors);
                yield return scene;
            }
        }
    }

    /// <summary>The scenes, each with elevations that the array can tell apart.</summary>
    /// <exception cref="CnmInputException">A scene has no elevations.</exception>
    public IEnumerable<LabelledScene> ScenesWithElevations() =>
        Scenes.Select(
            (scene, index) =>
                ElevationLabels.AsSeenBy(Array, scene, $"{path}, scene {index}", warning => Warn([warning]))
        );

    private void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            if (warned.Add(warning))
                Messages.Warning(warning);
        }
    }
}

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
    private double? steeredHz;

    /// <summary>The array at the first scene's frequency, known once that scene is read.</summary>
    public SensorArray Array { get; private set; } = null!;

    public IEnumerable<LabelledScene> Scenes
    {
        get
        {
            CaptureOptions reading = options(described?.Sensors ?? modelArray?.Sensors);
            described?.CheckOrder(reading.Channels);
            foreach (LabelledScene scene in LabelledFile.Read(path, reading, capture => Warn(capture.Warnings)))
            {
                Steer(scene.Snapshots);
                yield return scene;
            }
        }
    }

    /// <summary>The scenes, each with elevations that the array can tell apart.</summary>
    /// <exception cref="CnmInputException">A scene has no elevations.</exception>
    public IEnumerable<LabelledScene> ScenesWithElevations()
    {
        foreach ((int index, LabelledScene scene) in Scenes.Index())
        {
            if (scene.ElevationsDeg is null)
                throw new CnmInputException(
                    $"{path}, scene {index}: {ElevationLabels.Missing} Or leave out --elevation."
                );

            bool isBelow = ElevationLabels.AreBelow(Array, scene);
            if (isBelow)
                Warn([ElevationLabels.MirroredWarning]);
            yield return isBelow ? ElevationLabels.Mirrored(scene) : scene;
        }
    }

    private void Steer(Snapshots scene)
    {
        SceneOrigin origin = SceneOrigin.Of(scene) ?? new SceneOrigin();
        Warn(origin.Warnings);

        ArrayDescription? array = described ?? (modelArray is null ? origin.Array : null);
        double? signalHz = array is { IsInMetres: true }
            ? SignalFrequency.Of(scene, origin, array.FrequencyHz).Hertz
            : null;
        if (Array is null)
        {
            // A model is for the array at the tuned frequency, exactly.
            steeredHz = modelArray is null ? signalHz : array?.FrequencyHz ?? origin.TunedHz;
            Array = array?.InWavelengthsAt(steeredHz) ?? modelArray ?? SensorArray.Linear(scene.Sensors);
            Warn(array?.Doubts(Array, view: null) ?? []);
        }

        if (signalHz is not null && steeredHz is not null && !SignalFrequency.AreClose(steeredHz.Value, signalHz.Value))
            Warn([
                $"The array is steered at {steeredHz} Hz, but some signals lie well off that frequency. "
                    + "Give the captures of one frequency at a time.",
            ]);
    }

    private void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            if (warned.Add(warning))
                Messages.Warning(warning);
        }
    }
}

namespace Cnm.IO.Selection;

/// <summary>
/// Turns an array in metres into the one array in wavelengths that serves a whole set of labelled scenes: at the first
/// scene's signal, which need not lie where the receiver was tuned.
/// </summary>
/// <param name="isForModel">Whether a model is given. A model is for the array at the tuned frequency, exactly.</param>
/// <param name="warn">Hears of doubts about the array, and of scenes that it does not suit.</param>
internal sealed class LabelledSteering(bool isForModel, Action<IEnumerable<string>> warn)
{
    private double? steeredHz;
    private bool isSteered;

    /// <summary>The array, once the first scene has been followed; null if none was described.</summary>
    public SensorArray? Array { get; private set; }

    public void Follow(Snapshots scene, SceneOrigin origin, ArrayDescription? described)
    {
        double? signalHz = described is { IsInMetres: true }
            ? SignalFrequency.Of(scene, origin, described.FrequencyHz).Hertz
            : null;
        if (!isSteered && described is not null)
        {
            steeredHz = isForModel ? described.FrequencyHz ?? origin.TunedHz : signalHz;
            Array = described.InWavelengthsAt(steeredHz);
            warn(described.Doubts(Array, view: null));
        }

        isSteered = true;
        if (signalHz is not null && steeredHz is not null && !SignalFrequency.AreClose(steeredHz.Value, signalHz.Value))
            warn([
                $"The array is steered at {steeredHz} Hz, but some signals lie well off that frequency. "
                    + "Give the captures of one frequency at a time.",
            ]);
    }
}

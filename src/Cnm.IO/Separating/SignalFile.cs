namespace Cnm.IO.Separating;

/// <summary>A format for separated signals. Each file appears whole or not at all.</summary>
internal abstract class SignalFile
{
    /// <summary>The files that are written.</summary>
    public abstract IReadOnlyList<string> Paths { get; }

    /// <summary>Whether the scenes follow each other in time, so that a source must stay on its channel.</summary>
    public abstract bool JoinsScenes { get; }

    /// <exception cref="CnmInputException">The name is of no format that can hold such signals.</exception>
    public static SignalFile For(string path, bool isAudio, double? sampleRateHz) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".npy" => new NpySignals(path, isAudio),
            ".wav" when isAudio => new WavSignals(path, sampleRateHz!.Value),
            SigMfSignals.MetaExtension or SigMfSignals.DataExtension when !isAudio => new SigMfSignals(
                path,
                sampleRateHz
            ),
            _ => throw new CnmInputException(
                isAudio
                    ? $"Cannot write sound to '{path}'. Name a file that ends in .wav or .npy."
                    : $"Cannot write complex samples to '{path}'. Name a file that ends in .npy or .sigmf-meta."
            ),
        };

    /// <summary>Refuses a scene's length before the work on it is done.</summary>
    public virtual void CheckScene(long length) { }

    public abstract void Write(SignalSpool signals);
}

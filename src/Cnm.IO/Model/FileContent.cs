namespace Cnm.IO;

/// <summary>What a reader finds: recordings where the format says which axis is which, and otherwise variables.</summary>
internal sealed record FileContent
{
    public IReadOnlyList<NumericArray> Variables { get; init; } = [];

    public IEnumerable<Recording>? Recordings { get; init; }

    public double? FrequencyHz { get; init; }

    public double? SampleRateHz { get; init; }

    public bool IsAudio { get; init; }

    /// <summary>Whether these are real samples of a narrow band, which need their analytic signal.</summary>
    public bool IsRealIntermediate { get; init; }
}

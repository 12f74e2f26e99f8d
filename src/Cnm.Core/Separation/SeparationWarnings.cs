namespace Cnm.Separation;

/// <summary>Says where separated signals are not what they seem.</summary>
internal static class SeparationWarnings
{
    // Below 10 dB a signal is of little use, and it is the others' fault where they cost it 6 dB or more.
    private const double UsefulSinr = 10;
    private const double NotableLoss = 4;

    // Independent signals seldom correlate so well even in ten snapshots.
    private const double SameSignalCorrelation = 0.9;

    public const string TooClose =
        "Some sources cannot be told apart: they lie too close for this array, so their signals are mixed or noisy. "
        + "Use a larger array, or ask for fewer sources.";

    public const string SameSignal =
        "Some sources cannot be told apart: they carry the same signal, so one may be an echo of the other. "
        + "Ask for fewer sources.";

    public const string MoreThanMicrophones =
        "Some sources cannot be told apart: there are more of them than microphones, so their signals stay mixed. "
        + "Use more microphones.";

    public const string Uncorrected =
        "The array's response to the sources could not be fitted at these angles, so their signals may be mixed. "
        + "Use the default method, and check the array and the number of sources.";

    public static bool IsSpoiled(double sinr, double snrAlone) => sinr < UsefulSinr && NotableLoss * sinr < snrAlone;

    public static IEnumerable<string> Of(WhitenedMixture mixture, int sources)
    {
        int[] all = [.. Enumerable.Range(0, sources)];
        if (all.Any(d => IsSpoiled(mixture.Sinr(d), mixture.SnrAlone(d))))
            yield return TooClose;
        else if (all.Any(d => all[..d].Any(other => mixture.Correlation(d, other) > SameSignalCorrelation)))
            yield return SameSignal;
    }
}

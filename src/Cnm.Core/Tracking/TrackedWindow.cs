namespace Cnm;

/// <summary>The tracks at one window of a stream.</summary>
/// <param name="Window">The window's number, counted from zero. Those that a live source lost are skipped.</param>
/// <param name="Tracks">The tracks, by ascending id.</param>
/// <param name="Warnings">Reasons to doubt this window, and what happened to the stream just before it.</param>
public sealed record TrackedWindow(long Window, IReadOnlyList<Track> Tracks, IReadOnlyList<string> Warnings)
{
    /// <summary>When the window begins, in seconds from the first, if the sample rate is known.</summary>
    public double? Seconds { get; init; }
}

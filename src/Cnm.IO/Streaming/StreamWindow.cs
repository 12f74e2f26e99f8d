namespace Cnm.IO.Streaming;

/// <summary>One window of a source. Its samples last until the next is asked for.</summary>
/// <param name="Number">Its number, which skips the windows that were lost.</param>
/// <param name="Seconds">When it begins, if the rate is known.</param>
/// <param name="Capture">What describes the samples; null, as they are, for a window that cannot be used.</param>
/// <param name="Scene">The samples.</param>
internal sealed record StreamWindow(long Number, double? Seconds, Capture? Capture, Snapshots? Scene)
{
    /// <summary>How long after the last window it begins: more than one window after a gap.</summary>
    public double ElapsedWindows { get; init; } = 1;

    /// <summary>What is wrong with it, and what happened to the stream just before it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The window with this number in a stream that has no gaps.</summary>
    public static StreamWindow InTurn(long number, Capture capture, Snapshots scene) =>
        new StreamWindow(number, number * capture.Options.Window / capture.SampleRateHz, capture, scene);
}

using Cnm.IO.Streaming;

namespace Cnm.Server.Live;

/// <summary>The latest windows of a stream. Pages ask for what is new to them, so none can hold it up.</summary>
internal sealed class TrackHistory
{
    // The longest span that the page draws.
    private const int Capacity = 5000;

    private readonly Lock gate = new();
    private readonly Queue<TrackedWindow> windows = new(Capacity);

    // Tells a page that was left open that the command has been run again.
    private readonly string run = Guid.NewGuid().ToString("N");
    private bool hasEnded;

    public void Add(TrackedWindow window)
    {
        lock (gate)
        {
            if (windows.Count == Capacity)
                windows.Dequeue();
            windows.Enqueue(window);
        }
    }

    public void End()
    {
        lock (gate)
            hasEnded = true;
    }

    /// <summary>The answer to a page that has all windows up to this one.</summary>
    public (string Name, object? Value)[] After(long window)
    {
        lock (gate)
        {
            TrackedWindow[] newer = [.. windows.Where(kept => kept.Window > window)];
            return [("run", run), ("source", hasEnded ? "ended" : "live"), ("rows", newer.Select(TrackRow.Nested))];
        }
    }
}

using System.Collections.Concurrent;

namespace Cnm.IO.Streaming;

/// <summary>
/// Hands frames from the thread that receives them to the one that uses them, in a fixed amount of memory. A consumer
/// that is busy makes the receiver wait. One that has stalled loses the oldest frames, and so wakes to the present.
/// </summary>
/// <param name="patience">How long a consumer may take no frame before it counts as stalled.</param>
internal sealed class FrameQueue(TimeSpan patience) : IDisposable
{
    private const int Capacity = 2;

    private readonly BlockingCollection<KrakenFrame> waiting = new(Capacity);
    private readonly ConcurrentQueue<KrakenFrame> spare = [];
    private bool isStalled;

    /// <summary>A frame to read into.</summary>
    public KrakenFrame Borrow() => spare.TryDequeue(out KrakenFrame? frame) ? frame : new KrakenFrame();

    public void Return(KrakenFrame frame) => spare.Enqueue(frame);

    public void Add(KrakenFrame frame, CancellationToken cancellation)
    {
        int waitMilliseconds = isStalled ? 0 : (int)patience.TotalMilliseconds;
        isStalled = !waiting.TryAdd(frame, waitMilliseconds, cancellation);
        if (!isStalled)
            return;

        if (waiting.TryTake(out KrakenFrame? oldest))
            Return(oldest);
        waiting.Add(frame, cancellation);
    }

    /// <summary>Says that no more will be added.</summary>
    public void Complete() => waiting.CompleteAdding();

    /// <summary>The frames as they come. Each is reused once the next is asked for.</summary>
    public IEnumerable<KrakenFrame> Consume(CancellationToken cancellation)
    {
        foreach (KrakenFrame frame in waiting.GetConsumingEnumerable(cancellation))
        {
            yield return frame;
            Return(frame);
        }
    }

    public void Dispose() => waiting.Dispose();
}

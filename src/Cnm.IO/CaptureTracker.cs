using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Cnm.Estimation;
using Cnm.IO.Streaming;

namespace Cnm.IO;

/// <summary>
/// Follows the sources in a file, a pipe or a KrakenSDR's stream. Each window is read and estimated as
/// <see cref="CaptureEstimator"/> would. Every call starts with no tracks.
/// </summary>
public sealed class CaptureTracker
{
    private readonly CaptureOptions reading;
    private readonly EstimatorOptions estimating;
    private readonly ArrayDescription? array;
    private readonly TrackerOptions options;

    /// <summary>Creates a tracker.</summary>
    /// <param name="reading">How to read the source. It must give <see cref="CaptureOptions.Window"/>.</param>
    /// <param name="estimating">How to estimate each window.</param>
    /// <param name="array">The array, if it is given in metres or not in the estimator's options.</param>
    /// <param name="options">How to follow the sources.</param>
    /// <exception cref="CnmInputException">There is no window, or an option is out of range.</exception>
    public CaptureTracker(
        CaptureOptions reading,
        EstimatorOptions estimating,
        ArrayDescription? array = null,
        TrackerOptions? options = null
    )
    {
        if (reading.Window is null or < 1)
            throw new CnmInputException(
                "Tracking needs the length of a window. Give its number of samples (--window)."
            );

        int? sensors = array?.Sensors ?? (estimating.Array ?? estimating.Model?.Array)?.Sensors;
        this.reading = reading with { Sensors = reading.Sensors ?? sensors };
        this.estimating = estimating;
        this.array = array;
        this.options = (options ?? new TrackerOptions()).Validated();
    }

    /// <summary>
    /// Takes what no window can carry, at once and on any thread: that a receiver is away or calibrating, or that the
    /// end of a stream was left out.
    /// </summary>
    public Action<string>? Notify { get; init; }

    private WindowSources Sources => new WindowSources(reading, notice => Notify?.Invoke(notice));

    /// <summary>Gives the tracks of each window as soon as it has ended.</summary>
    /// <param name="source">
    /// A file, <c>-</c> for standard input, <c>kraken://HOST[:PORT]</c>, or <c>demo</c> for a simulated receiver.
    /// </param>
    /// <param name="cancellation">Ends a stream, even one on which nothing arrives.</param>
    /// <exception cref="CnmInputException">The source cannot be read, or does not suit the options.</exception>
    public IAsyncEnumerable<TrackedWindow> TrackAsync(string source, CancellationToken cancellation = default) =>
        OnOwnThread(stop => Track(source, stop), cancellation);

    /// <summary>The same for a stream of raw samples, a WAV or KrakenSDR frames, which it leaves open.</summary>
    /// <exception cref="CnmInputException">The stream cannot be read, or does not suit the options.</exception>
    public IAsyncEnumerable<TrackedWindow> TrackAsync(Stream stream, CancellationToken cancellation = default) =>
        OnOwnThread(stop => Track(stream, stop), cancellation);

    /// <summary>The same on the caller's thread, which a pipe may block past any cancellation.</summary>
    internal IEnumerable<TrackedWindow> Track(string source, CancellationToken cancellation)
    {
        if (source != DemoSource.Name || File.Exists(source))
            return Track(Sources.Named(source, cancellation), estimating, cancellation);

        SensorArray simulated = array?.InWavelengths()
            ?? estimating.Array
            ?? estimating.Model?.Array
            ?? SensorArray.Parse(DemoSource.DefaultArray);

        // A fitted model expects its own array's response, and would take an ideal one for a fault.
        EstimatorOptions options = estimating with { Array = simulated };
        var demo = new DemoSource(EstimatorSetup.From(options).Manifold, reading, options.Elevation);
        return Track(demo.Windows(cancellation), options, cancellation);
    }

    internal IEnumerable<TrackedWindow> Track(Stream stream, CancellationToken cancellation) =>
        Track(Sources.Arriving(stream), estimating, cancellation);

    internal IEnumerable<TrackedWindow> TrackPerSensor(IReadOnlyList<string> paths, CancellationToken cancellation) =>
        Track(WindowSources.InCapture(() => Capture.OpenPerSensor(paths, reading)), estimating, cancellation);

    // Reading blocks and estimating computes, and neither belongs on the thread pool.
    private static async IAsyncEnumerable<TrackedWindow> OnOwnThread(
        Func<CancellationToken, IEnumerable<TrackedWindow>> track,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var handover = Channel.CreateBounded<TrackedWindow>(capacity: 1);
        var stop = new CancellationTokenSource();
        var thread = new Thread(() => Produce(track, handover.Writer, stop.Token)) { IsBackground = true };
        thread.Start();
        try
        {
            await foreach (TrackedWindow window in handover.Reader.ReadAllAsync(cancellation).ConfigureAwait(false))
                yield return window;
        }
        finally
        {
            // The thread may still be blocked in a read, and look at its token later, so that is not disposed.
            await stop.CancelAsync().ConfigureAwait(false);
        }
    }

    private static void Produce(
        Func<CancellationToken, IEnumerable<TrackedWindow>> track,
        ChannelWriter<TrackedWindow> writer,
        CancellationToken stop
    )
    {
        try
        {
            foreach (TrackedWindow window in track(stop))
                writer.WriteAsync(window, stop).AsTask().GetAwaiter().GetResult();
            writer.Complete();
        }
        catch (Exception e)
        {
            writer.Complete(e);
        }
    }

    private IEnumerable<TrackedWindow> Track(
        IEnumerable<StreamWindow> windows,
        EstimatorOptions estimator,
        CancellationToken cancellation
    )
    {
        var tracker = new WindowTracker(estimator, array, options);
        bool hadWindow = false;
        foreach (StreamWindow window in windows)
        {
            cancellation.ThrowIfCancellationRequested();
            hadWindow = true;
            yield return tracker.Update(window);
        }

        cancellation.ThrowIfCancellationRequested();
        if (!hadWindow)
        {
            throw new CnmInputException(
                $"The source ended before one window of {reading.Window} snapshots had come. "
                    + "Check the source, or use a shorter window."
            );
        }
    }
}

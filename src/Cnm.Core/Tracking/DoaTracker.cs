using Cnm.Estimation;
using Cnm.Tracking;

namespace Cnm;

/// <summary>Follows the sources of one stream from window to window. One thread uses it at a time.</summary>
public sealed class DoaTracker
{
    private readonly DoaEstimator estimator;
    private readonly WarmStart warmStart;
    private readonly TrackKeeper keeper;
    private readonly TrackSpace space;
    private long windows;

    /// <summary>Creates a tracker with no tracks.</summary>
    /// <exception cref="CnmInputException">The options do not suit the estimator.</exception>
    public DoaTracker(DoaEstimator estimator, TrackerOptions? options = null)
    {
        options = (options ?? new TrackerOptions()).Validated();
        WarmStart.Check(estimator, options.Sources);
        this.estimator = estimator;
        warmStart = new WarmStart(options.Sources);
        keeper = new TrackKeeper(options.CoastWindows);
        space = TrackSpace.Of(estimator);
    }

    /// <summary>
    /// Takes the stream's next window. One that is silent or not finite gives a warning, and the tracks coast.
    /// </summary>
    /// <exception cref="CnmInputException">The window does not have the array's number of sensors.</exception>
    public TrackedWindow Update(Snapshots window)
    {
        if (keeper.HasMerged)
            warmStart.Forget();
        WindowEstimate estimate = warmStart.Estimate(estimator, window);
        var tracked = new TrackedWindow(windows, keeper.Update(estimate.Sources, space), estimate.Warnings);
        windows++;
        return tracked;
    }

    /// <summary>Gives the tracks of each window as soon as it has arrived.</summary>
    /// <exception cref="CnmInputException">A window does not have the array's number of sensors.</exception>
    public async IAsyncEnumerable<TrackedWindow> TrackAsync(
        IAsyncEnumerable<Snapshots> windows,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        await foreach (Snapshots window in windows.WithCancellation(cancellation).ConfigureAwait(false))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return Update(window);
        }
    }
}

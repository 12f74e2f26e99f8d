using Cnm.Estimation;
using Cnm.Geometry;
using Cnm.IO.Selection;
using Cnm.Tracking;

namespace Cnm.IO.Streaming;

/// <summary>Tracks the windows of one source, each with the estimator for its frequency or for audio.</summary>
internal sealed class WindowTracker(EstimatorOptions estimating, ArrayDescription? array, TrackerOptions options)
{
    private readonly WarmStart warmStart = new(options.Sources);
    private readonly TrackKeeper keeper = new(options.CoastWindows);
    private readonly RecentOccupancy occupancy = new();
    private CaptureEstimator? estimator;
    private TrackSpace? space;
    private double? tunedHz;

    /// <exception cref="CnmInputException">The first window that has samples does not suit the options.</exception>
    public TrackedWindow Update(StreamWindow window)
    {
        List<string> warnings = [.. window.Warnings];
        FoundSource[] found = [];
        if (window is { Capture: { } capture, Scene: { } scene })
        {
            FollowTuning(SceneOrigin.Of(scene)?.TunedHz, warnings);
            WindowEstimate estimate = EstimateOrRefuse(capture, scene);
            warnings.AddRange([.. capture.Warnings, .. estimate.Warnings]);
            found = estimate.Sources;
        }

        Track[] tracks = space is null ? [] : keeper.Update(found, space, window.ElapsedWindows);
        return new TrackedWindow(window.Number, tracks, warnings) { Seconds = window.Seconds };
    }

    // Another frequency has other sources.
    private void FollowTuning(double? hertz, List<string> warnings)
    {
        if (space is not null && hertz != tunedHz)
        {
            keeper.EndAll();
            occupancy.Forget();
            warmStart.Forget();
            warnings.Add(FormattableString.Invariant($"The receiver was retuned to {hertz} Hz, so all tracks ended."));
        }

        tunedHz = hertz;
    }

    // What fails from the start is a mistake in the options. What fails later is one window's fault.
    private WindowEstimate EstimateOrRefuse(Capture capture, Snapshots scene)
    {
        try
        {
            if (estimator?.Suits(capture) != true)
                estimator = new CaptureEstimator(capture, estimating, array);
            return estimator.IsWideband ? EstimateAudio(estimator, scene) : EstimateNarrowband(estimator, scene);
        }
        catch (CnmInputException e) when (space is not null)
        {
            return WindowEstimate.Refused(e);
        }
    }

    private WindowEstimate EstimateNarrowband(CaptureEstimator suited, Snapshots scene)
    {
        if (warmStart.HasJustCounted)
            occupancy.Forget();
        if (array is { IsInMetres: true })
            occupancy.AttachTo(scene);

        (DoaEstimator steered, Snapshots selected, IReadOnlyList<string> doubts) = suited.Prepare(scene);
        WarmStart.Check(steered, options.Sources);
        if (keeper.HasMerged)
            warmStart.Forget();
        WindowEstimate estimate = warmStart.Estimate(steered, selected);
        space = TrackSpace.Of(steered);
        return estimate with { Warnings = [.. doubts.Union(estimate.Warnings)] };
    }

    // Talkers pause, so a given number is the most that a window is searched for.
    private WindowEstimate EstimateAudio(CaptureEstimator suited, Snapshots scene)
    {
        space ??= AudioSpace(scene.Sensors);
        DoaEstimate counted = suited.Estimate(scene);
        return WindowEstimate.Of(
            counted.AnglesDeg.Count > options.Sources ? suited.Estimate(scene, options.Sources) : counted
        );
    }

    // Sound has no one beamwidth. That at the positions' reference frequency, by default 1 kHz, stands for speech.
    private TrackSpace AudioSpace(int channels)
    {
        SensorArray microphones = array!.ForAudio().Array;
        if (channels != microphones.Sensors)
        {
            throw new CnmInputException(
                $"The stream has {channels} channels, but the array has {microphones.Sensors} microphones. "
                    + "Check the array, or choose channels."
            );
        }

        var reach = ScanGrid.For(microphones, estimating.View ?? microphones.View);
        return new TrackSpace(microphones.BeamwidthDeg, reach, estimating.Elevation);
    }
}

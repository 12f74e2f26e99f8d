using Cnm.Geometry;

namespace Cnm.Tracking;

/// <summary>Starts, continues and ends the tracks of one stream, from the sources that each window shows.</summary>
internal sealed class TrackKeeper(int coastWindows)
{
    // Noise does not come back to one bearing, so a candidate is a track once it has been seen this often. It may miss
    // so many windows in a row on the way.
    private const int SightingsToConfirm = 3;
    private const int CandidateMisses = 1;

    // Noise gives no error bar as small as this share of a beam, so such a source is a track at once.
    private const double UnmistakableBeams = 1 / 16.0;

    // A further detection within this many error bars of another is a piece of the same source.
    private const double DistinctBars = 2;

    // A young track may be a passing fault of the count, so it earns its right to coast.
    private const int CoastPerSighting = 3;

    // A source that passes another is expected to be out of sight, and may be so this many times as long as a fade.
    private const double PatienceWhilePassing = 8;

    // No rate is known well enough to carry a source across a longer gap in the stream.
    private const double LongestPrediction = 200;

    private readonly List<FollowedSource> tracks = [];
    private readonly List<FollowedSource> candidates = [];
    private long lastId;

    /// <summary>Whether some sources pass for one, so that the next window's count may well be higher.</summary>
    public bool HasMerged => tracks.Exists(track => track.State == TrackState.Merged);

    /// <summary>Takes one window's sources, and gives the tracks by ascending id.</summary>
    /// <param name="found">The sources.</param>
    /// <param name="space">The array that found them.</param>
    /// <param name="elapsedWindows">More than one after a gap, which moves the tracks but does not age them.</param>
    public Track[] Update(IEnumerable<FoundSource> found, TrackSpace space, double elapsedWindows = 1)
    {
        foreach (FollowedSource source in tracks.Concat(candidates))
            source.Predict(Math.Min(elapsedWindows, LongestPrediction));

        List<Detection> detections = Detection.Among(found, space);
        List<Detection> spare = ContinueTracks(detections, space);
        ContinueCandidates(spare, space);
        Start(spare, detections, space);
        return [.. tracks.Select(track => track.ToTrack(space))];
    }

    public void EndAll()
    {
        tracks.Clear();
        candidates.Clear();
    }

    // A track with no detection of its own may hide in a neighbour's, or have turned more sharply than was expected.
    private static Detection? Hiding(FollowedSource track, List<Detection> detections, TrackSpace space) =>
        detections
            .Where(detection => detection.ApartDeg(track.Direction) < detection.MergingDistanceDeg(space))
            .MinBy(detection => detection.ApartDeg(track.Direction));

    private static bool IsDistinct(Detection detection, Detection other) =>
        detection.ApartDeg(other.Direction) > DistinctBars * double.Hypot(detection.BarDeg, other.BarDeg);

    // A neighbour's vague detection may lie far from it, so where it is expected counts too.
    private static Detection BesideTracks(
        Detection detection,
        Detection?[] taken,
        Direction[] predicted,
        TrackSpace space
    )
    {
        Direction own = predicted[Array.IndexOf(taken, detection)];
        Detection blended = detection;
        for (int t = 0; t < taken.Length; t++)
        {
            if (taken[t] is { } neighbour && !ReferenceEquals(neighbour, detection))
                blended = blended.Beside(neighbour, own.AngleToDeg(predicted[t]), space);
        }

        return blended;
    }

    // Returns the detections that no track took.
    private List<Detection> ContinueTracks(List<Detection> detections, TrackSpace space)
    {
        Detection?[] taken = Association.Pair(tracks, detections, space);
        for (int t = 0; t < tracks.Count; t++)
        {
            taken[t] ??= Hiding(tracks[t], detections, space);
            if (taken[t] is null)
                tracks[t].CountMiss(weight: 1);
        }

        Direction[] predicted = [.. tracks.Select(track => track.Direction)];
        var spare = new List<Detection>();
        foreach (Detection detection in detections)
        {
            List<FollowedSource> takers = [.. tracks.Where((_, t) => ReferenceEquals(taken[t], detection))];
            if (takers.Count == 0)
                spare.Add(detection);
            else if (takers.Count == 1)
                takers[0].Update(BesideTracks(detection, taken, predicted, space));
            else
                Share(takers, detection, space);
        }

        tracks.RemoveAll(track => track.Misses > Math.Min(coastWindows, CoastPerSighting * track.Sightings));
        return spare;
    }

    // The nearest source is surely there. Another that does not move past it may just as well have stopped.
    private void Share(List<FollowedSource> takers, Detection detection, TrackSpace space)
    {
        FollowedSource nearest = takers.MinBy(track => detection.ApartDeg(track.Direction))!;
        nearest.CountSighting();
        foreach (FollowedSource hidden in takers.Where(track => track != nearest))
        {
            double windowsToPass = detection.MergingDistanceDeg(space) / hidden.SpeedPast(nearest);
            bool isPassing = windowsToPass < PatienceWhilePassing * coastWindows;
            hidden.CountMiss(isPassing ? 1 / PatienceWhilePassing : 1);
        }

        FollowedSource.Merge(takers, detection, detection.MergingDistanceDeg(space));
    }

    private void ContinueCandidates(List<Detection> spare, TrackSpace space)
    {
        Detection?[] taken = Association.Pair(candidates, spare, space);
        for (int c = 0; c < candidates.Count; c++)
        {
            if (taken[c] is not { } detection)
            {
                candidates[c].CountMiss(weight: 1);
                continue;
            }

            spare.Remove(detection);
            candidates[c].Update(detection);
            if (candidates[c].Sightings >= SightingsToConfirm)
                Confirm(candidates[c]);
        }

        candidates.RemoveAll(candidate => candidate.Id is not null || candidate.Misses > CandidateMisses);
    }

    private void Start(List<Detection> spare, List<Detection> detections, TrackSpace space)
    {
        // Within a beam of a track, even a sharp detection may come of one window's misfit.
        Direction[] known = [.. tracks.Select(track => track.Direction)];
        List<Detection> followed = [.. detections.Except(spare)];
        foreach (Detection detection in spare)
        {
            if (!followed.TrueForAll(other => IsDistinct(detection, other)))
                continue;

            followed.Add(detection);
            var source = new FollowedSource(detection, space.HasElevation);
            bool isAlone = known.All(direction => detection.ApartDeg(direction) > space.BeamwidthDeg);
            if (isAlone && detection.BarDeg < UnmistakableBeams * space.BeamwidthDeg)
                Confirm(source);
            else
                candidates.Add(source);
        }
    }

    private void Confirm(FollowedSource source)
    {
        lastId++;
        source.Id = lastId;
        tracks.Add(source);
    }
}

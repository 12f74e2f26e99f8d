using Cnm.Geometry;

namespace Cnm.Tracking;

/// <summary>The filters and the history behind one track, or behind a candidate for one.</summary>
internal sealed class FollowedSource(Detection first, bool hasElevation)
{
    private const double ZenithDeg = 90;

    // A merged detection may lie this many error bars outside its sources before they are moved to it.
    private const double SlackBars = 2;

    // They go this share of the way in each window, so that one wild detection does not carry them off.
    private const double ShareOfShift = 0.2;

    private readonly AngleFilter bearing = new(first.Bearing);
    private readonly AngleFilter? elevation = hasElevation ? new AngleFilter(first.Elevation) : null;

    /// <summary>Null while it is only a candidate.</summary>
    public long? Id { get; set; }

    public TrackState State { get; private set; } = TrackState.Seen;

    /// <summary>How many windows have shown it.</summary>
    public long Sightings { get; private set; } = 1;

    /// <summary>How many windows in a row should have shown it, and did not.</summary>
    public double Misses { get; private set; }

    public Direction Direction => new Direction(Bearing.WrapDeg(bearing.Motion.AngleDeg), ElevationDeg ?? 0);

    private double? ElevationDeg =>
        elevation is null ? null : Math.Clamp(elevation.Motion.AngleDeg, -ZenithDeg, ZenithDeg);

    /// <summary>
    /// Lets some sources share a detection. It lies somewhere between them, by powers that are not known, so it says
    /// nothing of how they pass each other. They move together, and only if it is not between them.
    /// </summary>
    public static void Merge(List<FollowedSource> sources, Detection shared, double withinDeg)
    {
        Enclose([.. sources.Select(source => source.bearing)], shared.Bearing, withinDeg);
        if (sources[0].elevation is not null)
            Enclose([.. sources.Select(source => source.elevation!)], shared.Elevation, withinDeg);
        foreach (FollowedSource source in sources)
            source.State = TrackState.Merged;
    }

    /// <summary>Begins a window, in which it coasts until a detection says otherwise.</summary>
    public void Predict(double windows)
    {
        bearing.Predict(windows);
        elevation?.Predict(windows);
        State = TrackState.Coasting;
    }

    public double LogDensity(Detection detection) =>
        bearing.LogDensity(detection.Bearing) + (elevation?.LogDensity(detection.Elevation) ?? 0);

    /// <summary>How many degrees it gains on another source in a window.</summary>
    public double SpeedPast(FollowedSource other)
    {
        double climb = (elevation?.Motion.Rate - other.elevation?.Motion.Rate) ?? 0;
        return double.Hypot(bearing.Motion.Rate - other.bearing.Motion.Rate, climb);
    }

    public void Update(Detection detection)
    {
        bearing.Update(detection.Bearing);
        elevation?.Update(detection.Elevation);
        State = TrackState.Seen;
        CountSighting();
    }

    public void CountSighting()
    {
        Sightings++;
        Misses = 0;
    }

    public void CountMiss(double weight) => Misses += weight;

    public Track ToTrack(TrackSpace space) =>
        new Track(Id!.Value, Bearing.WrapDeg(space.Reach.Clamp(Direction.BearingDeg)), bearing.StdDeg)
        {
            State = State,
            RateDegPerWindow = bearing.Motion.Rate,
            ElevationDeg = ElevationDeg,
            ElevationStdDeg = elevation?.StdDeg,
        };

    private static void Enclose(AngleFilter[] filters, MeasuredAngle shared, double withinDeg)
    {
        double[] offsetsDeg = Array.ConvertAll(filters, filter => Bearing.WrapDeg(shared.Deg - filter.Motion.AngleDeg));
        double slackDeg = SlackBars * shared.BarDeg;
        double shiftDeg = ShareOfShift * Math.Clamp(0, offsetsDeg.Min() - slackDeg, offsetsDeg.Max() + slackDeg);
        foreach (AngleFilter filter in filters)
            filter.Confine(shiftDeg, withinDeg);
    }
}

namespace Cnm;

/// <summary>A source that is followed from window to window, as it stands in one of them.</summary>
/// <param name="Id">Its number, counted from one. It lasts as long as the track, and is never used again.</param>
/// <param name="AngleDeg">Its bearing in (−180°, 180°], from this window and those before it.</param>
/// <param name="StdDeg">That bearing's standard error.</param>
public sealed record Track(long Id, double AngleDeg, double StdDeg)
{
    /// <summary>What this window showed of the source.</summary>
    public TrackState State { get; init; }

    /// <summary>How far the bearing moves from one window to the next.</summary>
    public double RateDegPerWindow { get; init; }

    /// <summary>Its elevation, where <see cref="EstimatorOptions.Elevation"/> asks for it.</summary>
    public double? ElevationDeg { get; init; }

    /// <summary>That elevation's standard error.</summary>
    public double? ElevationStdDeg { get; init; }
}

/// <summary>What a window showed of a track's source.</summary>
public enum TrackState
{
    /// <summary>The source was found.</summary>
    Seen,

    /// <summary>It was not found, so its direction is a prediction.</summary>
    Coasting,

    /// <summary>It was too close to another to be told from it, so its direction is mostly a prediction.</summary>
    Merged,
}

namespace Cnm.IO.Streaming;

/// <summary>One window's tracks, as the command prints them and the live page reads them.</summary>
internal static class TrackRow
{
    /// <summary>With an object for each track, for JSON.</summary>
    public static (string Name, object? Value)[] Nested(TrackedWindow window) =>
        [
            ("window", window.Window),
            ("time_s", window.Seconds),
            ("tracks", window.Tracks.Select(Of)),
            ("warnings", window.Warnings),
        ];

    /// <summary>With a list for each of the tracks' fields, for CSV.</summary>
    public static (string Name, object? Value)[] Flat(TrackedWindow window, bool hasElevation)
    {
        IReadOnlyList<Track> tracks = window.Tracks;
        (string, object?)[] elevations =
        [
            ("elevations_deg", tracks.Select(track => track.ElevationDeg ?? double.NaN)),
            ("elevation_std_deg", tracks.Select(track => track.ElevationStdDeg ?? double.NaN)),
        ];
        return
        [
            ("window", window.Window),
            ("time_s", window.Seconds),
            ("ids", tracks.Select(track => (double)track.Id)),
            ("angles_deg", tracks.Select(track => track.AngleDeg)),
            ("std_deg", tracks.Select(track => track.StdDeg)),
            .. hasElevation ? elevations : [],
            ("rates_deg_per_window", tracks.Select(track => track.RateDegPerWindow)),
            ("states", tracks.Select(track => track.State.Name())),
            ("warnings", window.Warnings),
        ];
    }

    private static (string Name, object? Value)[] Of(Track track) =>
        [
            ("id", track.Id),
            ("angle_deg", track.AngleDeg),
            ("std_deg", track.StdDeg),
            ("elevation_deg", track.ElevationDeg),
            ("elevation_std_deg", track.ElevationStdDeg),
            ("rate_deg_per_window", track.RateDegPerWindow),
            ("state", track.State.Name()),
        ];
}

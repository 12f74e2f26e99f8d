using System.Runtime.InteropServices;

namespace Cnm.Testing;

/// <summary>Streams of windows from the textbook formula, and the bytes that receivers make of them.</summary>
internal static class Streams
{
    public static SensorArray Uca5 { get; } = SensorArray.Parse("uca:5:0.4");

    /// <summary>A scene for each window, with the sources that a script gives it.</summary>
    public static Snapshots[] Windows(
        int count,
        Func<int, double[]> anglesDeg,
        int length = 256,
        double snrDb = 10,
        int seed = 0
    ) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(k => Scenes.PlaneWaves(Uca5, anglesDeg(k), snrDb, length, (1000 * seed) + k)),
        ];

    /// <summary>cf32: one snapshot of every sensor after another.</summary>
    public static byte[] Interleaved(params Snapshots[] windows)
    {
        IEnumerable<Complex32> samples =
            from window in windows
            from t in Enumerable.Range(0, window.Count)
            from m in Enumerable.Range(0, window.Sensors)
            select window.Samples.Span[(m * window.Count) + t];
        return MemoryMarshal.AsBytes(samples.ToArray().AsSpan()).ToArray();
    }

    public static double ErrorDeg(Track track, double trueDeg) => Math.IEEERemainder(track.AngleDeg - trueDeg, 360);

    public static IEnumerable<long> Ids(TrackedWindow window) => window.Tracks.Select(track => track.Id);
}

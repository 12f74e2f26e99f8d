using System.Globalization;
using Cnm.IO;

namespace Cnm.Benchmarks;

/// <summary>
/// How many times faster than real time a KrakenSDR's five channels are tracked, from the bytes to the tracks. The time
/// is that of the processor, over all threads, so the figures are for one core.
/// </summary>
internal static class TrackingRates
{
    // A recording has 80 MiB, which no cache holds, unless its windows are short.
    private const int RecordedSamples = 1 << 21;
    private const int MostWindows = 1024;

    // So many windows hold the usual share of those that are counted afresh.
    private const int LeastWindows = 132;
    private const int Rounds = 5;

    // Two sources circle in opposite directions at this many degrees a window, far from where they would meet.
    private const double DegreesPerWindow = 0.02;

    private static readonly int[] UsualWindows = [512, 4096, 8192, 16_384, 65_536, 262_144];

    public static void Run(string[] windows)
    {
        Console.WriteLine(
            "| window | µs a window | raw cf32 | Kraken frames | with positions in metres | noise alone |"
        );
        Console.WriteLine("|--:|--:|--:|--:|--:|--:|");
        int[] lengths = Array.ConvertAll(windows, text => int.Parse(text, CultureInfo.InvariantCulture));

        // The runtime recompiles the hot methods meanwhile.
        _ = Row(UsualWindows[0]);
        foreach (int length in lengths.Length > 0 ? lengths : UsualWindows)
            Console.WriteLine(Row(length));
    }

    private static int WindowsIn(int length) => Math.Clamp(RecordedSamples / length, 1, MostWindows);

    private static string Row(int length)
    {
        int count = WindowsIn(length);
        Snapshots[] scenes = Streams.Windows(
            count,
            k => [-50 - (DegreesPerWindow * k), 20 + (DegreesPerWindow * k)],
            length
        );
        byte[] frames = [.. scenes.SelectMany((scene, k) => new HeimdallFrame(k, scene).ToBytes())];
        byte[] noise = Streams.Interleaved(Streams.Windows(count, _ => [], length));

        var raw = new CaptureOptions { Window = length, Datatype = "cf32" };
        var framed = new CaptureOptions { Window = length };
        var inWavelengths = ArrayDescription.Of(Streams.Uca5);
        double wavelength = 299_792_458.0 / new HeimdallFrame(0, null).TunedHz;
        var inMetres = ArrayDescription.InMetres(
            Streams.Uca5.Positions.Select(place => new SensorPosition(place.X * wavelength, place.Y * wavelength))
        );

        double realSeconds = (double)length / HeimdallFrame.RateHz;
        double[] seconds =
        [
            SecondsPerWindow(Streams.Interleaved(scenes), raw, inWavelengths, sources: 2),
            SecondsPerWindow(frames, framed, inWavelengths, sources: 2),
            SecondsPerWindow(frames, framed, inMetres, sources: 2),
            SecondsPerWindow(noise, raw, inWavelengths, sources: 0),
        ];
        string factors = string.Join(" | ", seconds.Select(each => $"{realSeconds / each:F1}×"));
        return $"| {length:N0} | {1e6 * seconds[0]:F0} | {factors} |";
    }

    // The best of some rounds. Each is one stream, in which the recording is played until it has had several counts.
    private static double SecondsPerWindow(
        byte[] recording,
        CaptureOptions reading,
        ArrayDescription array,
        int sources
    )
    {
        var tracker = new CaptureTracker(reading, new EstimatorOptions(), array);
        int windows = Math.Max(LeastWindows, WindowsIn(reading.Window.Value));
        return Enumerable.Range(0, Rounds).Min(_ => Round());

        double Round()
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            TrackedWindow last = tracker.Track(new Loop(recording), CancellationToken.None).ElementAt(windows - 1);
            TimeSpan used = Environment.CpuUsage.TotalTime - start;
            Assert.Equal(sources, last.Tracks.Count);
            return used.TotalSeconds / windows;
        }
    }

    /// <summary>A recording that begins again whenever it has ended.</summary>
    private sealed class Loop : MemoryStream
    {
        private readonly byte[] recording;

        public Loop(byte[] recording)
            : base(recording) => this.recording = recording;

        public override int Read(Span<byte> buffer)
        {
            Rewind();
            int count = (int)Math.Min(buffer.Length, Length - Position);
            recording.AsSpan((int)Position, count).CopyTo(buffer);
            Position += count;
            return count;
        }

        public override int ReadByte()
        {
            Rewind();
            return base.ReadByte();
        }

        private void Rewind() => Position %= Length;
    }
}

using System.IO.Pipelines;
using Cnm.IO.Streaming;
using static Cnm.Testing.Scenes;
using static Cnm.Testing.Streams;

namespace Cnm.IO.Tests;

public sealed class StreamTests : IDisposable
{
    private static readonly CaptureOptions Raw = new() { Window = 256, Datatype = "cf32" };
    private static readonly EstimatorOptions OnUca5 = new() { Array = Uca5 };

    private readonly ScratchFolder folder = new();

    [Fact]
    public async Task A_pipe_gives_each_row_before_the_next_window_is_written_and_the_same_rows_as_a_file()
    {
        Snapshots[] windows = Windows(6, k => [k, 100]);
        await File.WriteAllBytesAsync(folder.PathOf("a.cf32"), Interleaved(windows));
        var notices = new List<string>();
        var tracker = new CaptureTracker(Raw with { SampleRateHz = 1024 }, OnUca5) { Notify = notices.Add };
        List<TrackedWindow> ofFile = await tracker.TrackAsync(folder.PathOf("a.cf32")).ToListAsync();

        var pipe = new Pipe();
        await using IAsyncEnumerator<TrackedWindow> rows = tracker
            .TrackAsync(pipe.Reader.AsStream())
            .GetAsyncEnumerator();
        for (int k = 0; k < windows.Length; k++)
        {
            await pipe.Writer.WriteAsync(Interleaved(windows[k]));
            Assert.True(await rows.MoveNextAsync());
            Assert.Equal(k / 4.0, rows.Current.Seconds);
            Assert.Equal(ofFile[k].Tracks, rows.Current.Tracks);
            AssertAngles([k, 100], rows.Current.Tracks.Select(track => track.AngleDeg), 1);
        }

        await pipe.Writer.WriteAsync(new byte[100]);
        await pipe.Writer.CompleteAsync();
        Assert.False(await rows.MoveNextAsync());
        Assert.Contains("last 100 bytes", Assert.Single(notices));
    }

    [Fact]
    public async Task A_pipe_on_which_nothing_comes_can_be_cancelled()
    {
        var pipe = new Pipe();
        using var stop = new CancellationTokenSource();
        IAsyncEnumerable<TrackedWindow> rows = new CaptureTracker(Raw, OnUca5).TrackAsync(
            pipe.Reader.AsStream(),
            stop.Token
        );
        ValueTask<int> counting = rows.CountAsync();

        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(counting.AsTask);
        await pipe.Writer.CompleteAsync();
    }

    [Theory]
    [InlineData("cf32", "f32", 0)]
    [InlineData("ci16", "i16", 0)]
    [InlineData("ci8", "i8", 0)]
    [InlineData("cu8", "u8", 127.5)]
    [InlineData("cf64", "f64", 0)]
    public void Each_window_holds_just_its_own_samples_of_the_chosen_channels(string datatype, string type, double zero)
    {
        const int Length = 6000;
        Complex[][] stored = Writers.Matrix(new Random(1), sensors: 3, snapshots: 2 * Length);
        double offset = Math.Ceiling(zero);
        byte[] bytes = Writers.Numbers(Writers.Parts(Writers.ByTime(stored)).Select(part => part + offset), type);
        var options = new CaptureOptions
        {
            Window = Length,
            Datatype = datatype,
            InterleavedChannels = 3,
            Channels = [2, 0],
        };

        IEnumerable<StreamWindow> windows = new WindowSources(options, Assert.Fail).Arriving(new MemoryStream(bytes));
        Complex32[][] read = [.. windows.Select(window => window.Scene.Samples.ToArray())];

        Assert.Equal([Expected(0), Expected(Length)], read);

        Complex32[] Expected(int start) =>
            [
                .. options
                    .Channels.SelectMany(m => stored[m].Skip(start).Take(Length))
                    .Select(sample => (Complex32)(sample + new Complex(offset - zero, offset - zero))),
            ];
    }

    [Fact]
    public async Task A_WAV_on_a_pipe_is_tracked_as_sound()
    {
        // Each microphone lies one sample's travel from the centre, and hears a noise from +x.
        const int RateHz = 16_000;
        const double Metres = 343.0 / RateHz;
        var microphones = ArrayDescription.InMetres([
            new SensorPosition(Metres, 0),
            new SensorPosition(0, Metres),
            new SensorPosition(-Metres, 0),
            new SensorPosition(0, -Metres),
        ]);
        var random = new Random(1);
        double[] sound = [.. Enumerable.Range(0, RateHz + 2).Select(_ => 3000 * random.Gaussian().Real)];
        IEnumerable<double> samples =
            from t in Enumerable.Range(1, RateHz)
            from lead in new[] { 1, 0, -1, 0 }
            select Math.Round(sound[t + lead] + (100 * random.Gaussian().Real));
        var wav = new MemoryStream(Writers.Wav(samples, channels: 4, "i16", RateHz));
        var tracker = new CaptureTracker(
            new CaptureOptions { Window = RateHz / 4 },
            new EstimatorOptions(),
            microphones
        );

        List<TrackedWindow> rows = await tracker.TrackAsync(wav).ToListAsync();

        Assert.Equal([0, 0.25, 0.5, 0.75], rows.Select(row => row.Seconds));
        Assert.InRange(ErrorDeg(rows[^1].Tracks.Single(), 90), -2, 2);
    }

    [Fact]
    public void What_would_fail_in_every_window_is_refused()
    {
        byte[] bytes = Interleaved(Windows(2, _ => [0]));

        AssertRefused("--window", () => Run(Raw with { Window = null }, bytes));
        AssertRefused("--datatype", () => Run(Raw with { Datatype = null }, bytes));
        AssertRefused("before one window", () => Run(Raw, bytes[..1000]));
        AssertRefused("4 channels", () => Run(Raw with { InterleavedChannels = 4 }, bytes));
        AssertRefused("rate", () => Run(Raw with { BandHz = new Interval(0, 10) }, bytes));
        AssertRefused("cut short", () => Run(Raw with { Datatype = null }, "RIFF\0\0\0\0WAVEfmt "u8.ToArray()));

        static void Run(CaptureOptions options, byte[] content) =>
            _ = new CaptureTracker(options, OnUca5).Track(new MemoryStream(content), CancellationToken.None).ToList();
    }

    public void Dispose() => folder.Dispose();
}

using System.Collections.Concurrent;
using Cnm.IO.Streaming;
using static Cnm.Testing.Scenes;
using static Cnm.Testing.Streams;

namespace Cnm.IO.Tests;

public class KrakenStreamTests
{
    private const int Length = 256;

    private static readonly CaptureOptions Reading = new() { Window = Length };
    private static readonly EstimatorOptions OnUca5 = new() { Array = Uca5 };

    private readonly ConcurrentQueue<string> notices = [];

    [Fact]
    public void A_window_runs_on_into_the_next_frame_but_not_across_a_calibration()
    {
        HeimdallFrame[] frames =
        [
            new HeimdallFrame(7, Scene: null),
            Frame(8, 30, length: 200),
            Frame(9, 30, length: 200),
            Frame(10, 0, length: 200) with
            {
                IsCalibration = true,
            },
            Frame(11, 30, length: 600),
        ];

        IEnumerable<StreamWindow> windows = new WindowSources(Reading, notices.Enqueue).Arriving(Recorded(frames));
        var read = windows.Select(each => (each.Number, each.Seconds, Row: Row(each.Scene, 3))).ToList();

        Assert.Equal([0, 1, 2], read.Select(window => window.Number));
        Assert.Equal([0, 600, 856], read.Select(window => Math.Round(window.Seconds.Value * HeimdallFrame.RateHz)));
        Assert.Equal([.. Row(frames[1].Scene, 3), .. Row(frames[2].Scene, 3)[..56]], read[0].Row);
        Assert.Equal(Row(frames[4].Scene, 3)[256..512], read[2].Row);
        Assert.All(notices, notice => Assert.Contains("calibrating", notice));

        static Complex32[] Row(Snapshots scene, int m) => scene.Samples.Slice(m * scene.Count, scene.Count).ToArray();
    }

    [Fact]
    public void Frames_that_are_unsynchronised_overdriven_or_lost_are_told_in_their_rows()
    {
        TrackedWindow[] rows = Track(
            new CaptureTracker(Reading, OnUca5),
            Frame(0, 30),
            Frame(1, -100) with
            {
                IsSynchronised = false,
            },
            Frame(2, 30) with
            {
                IsOverdriven = true,
            },
            Frame(6, 30)
        );

        Assert.Equal([0, 1, 2, 6], rows.Select(row => row.Window));
        Assert.All(rows, row => Assert.InRange(ErrorDeg(row.Tracks.Single(), 30), -1, 1));
        Assert.Contains("not synchronised", Assert.Single(rows[1].Warnings));
        Assert.Contains("clipped", Assert.Single(rows[2].Warnings));
        Assert.Contains("Windows 3 to 5 were lost", Assert.Single(rows[3].Warnings));
    }

    [Fact]
    public void After_a_retune_positions_in_metres_follow_the_frequency_and_the_tracks_are_new()
    {
        const double Wavelength = 299_792_458 / 433e6;
        var masts = ArrayDescription.InMetres(
            Uca5.Positions.Select(p => new SensorPosition(p.X * Wavelength, p.Y * Wavelength))
        );
        var lower = new HeimdallFrame(1, PlaneWaves(SensorArray.Parse("uca:5:0.2"), [-70], snapshots: Length))
        {
            TunedHz = 216_500_000,
        };

        TrackedWindow[] rows = Track(new CaptureTracker(Reading, new EstimatorOptions(), masts), Frame(0, 30), lower);

        Assert.Equal([2], Ids(rows[1]));
        Assert.InRange(ErrorDeg(rows[1].Tracks[0], -70), -1, 1);
        Assert.Contains("retuned to 216500000 Hz", Assert.Single(rows[1].Warnings));
    }

    [Fact]
    public void Windows_that_are_tuned_away_from_the_band_give_warnings_and_the_stream_goes_on()
    {
        CaptureOptions inBand = Reading with { BandHz = new Interval(432.5e6, 433.5e6) };

        TrackedWindow[] rows = Track(
            new CaptureTracker(inBand, OnUca5),
            Frame(0, 30),
            Frame(1, 90) with
            {
                TunedHz = 868_000_000,
            },
            Frame(2, 30)
        );

        Assert.Contains("band", Assert.Single(rows[1].Warnings));
        Assert.InRange(ErrorDeg(rows[2].Tracks.Single(), 30), -1, 1);
    }

    [Fact]
    public async Task A_receiver_that_drops_within_a_frame_or_sends_rubbish_is_reconnected_and_the_track_lasts()
    {
        using var heimdall = new Heimdall(
            [Frame(0, 30).ToBytes(), Frame(1, 30).ToBytes()[..3000]],
            [Frame(4, 30).ToBytes(), new byte[1024]],
            Endless()
        );
        var tracker = new CaptureTracker(Reading, OnUca5) { Notify = notices.Enqueue };

        List<TrackedWindow> rows = await tracker.TrackAsync(heimdall.Address).Take(3).ToListAsync();

        Assert.All(rows, row => Assert.Equal([1], Ids(row)));
        Assert.Equal(4, rows[1].Window);
        Assert.Contains(rows[1].Warnings, warning => warning.Contains("Windows 1 to 3 were lost while"));
        Assert.Contains(rows[2].Warnings, warning => warning.Contains("made again"));
        Assert.Equal(2, notices.Count(notice => notice.Contains("was lost")));
        Background.Until(() => heimdall.Requests.Contains("q"));
        Assert.Equal(3, heimdall.Requests.Count(request => request == "streaming"));
    }

    [Fact]
    public async Task A_consumer_that_stalls_loses_whole_windows_and_is_told()
    {
        using var heimdall = new Heimdall(Endless());
        await using IAsyncEnumerator<TrackedWindow> rows = new CaptureTracker(Reading, OnUca5)
            .TrackAsync(heimdall.Address)
            .GetAsyncEnumerator();
        await rows.MoveNextAsync();

        Background.Until(() => heimdall.Requests.Count > 50);
        long last = 0;
        while (await rows.MoveNextAsync() && rows.Current.Window == last + 1 && last < 50)
            last++;

        Assert.Contains($"{last + 1} to {rows.Current.Window - 1} were lost", Assert.Single(rows.Current.Warnings));
        Assert.Equal([1], Ids(rows.Current));
    }

    [Fact]
    public void A_first_connection_that_gives_no_frame_is_an_error_and_so_is_a_wrong_address()
    {
        using var other = new Heimdall([new byte[1024]]);

        AssertRefused("sync word", () => Connect(other.Address));
        AssertRefused("kraken://HOST", () => Connect("kraken://"));
        AssertRefused("kraken://HOST", () => Connect("kraken://127.0.0.1:99999"));
        Assert.Equal(new KrakenAddress("pi.invalid", 5000), KrakenAddress.Parse("kraken://pi.invalid"));
        Assert.Equal(new KrakenAddress("::1", 7), KrakenAddress.Parse("kraken://[::1]:7"));

        static void Connect(string address) =>
            _ = new CaptureTracker(Reading, OnUca5).Track(address, CancellationToken.None).First();
    }

    private static HeimdallFrame Frame(int index, double angleDeg, int length = Length) =>
        new(index, PlaneWaves(Uca5, [angleDeg], snapshots: length, seed: index));

    private static IEnumerable<byte[]> Endless() =>
        Enumerable.Range(0, 1_000_000).Select(index => Frame(index, 30).ToBytes());

    private static MemoryStream Recorded(HeimdallFrame[] frames) =>
        new([.. frames.SelectMany(frame => frame.ToBytes())]);

    private static TrackedWindow[] Track(CaptureTracker tracker, params HeimdallFrame[] frames) =>
        [.. tracker.Track(Recorded(frames), CancellationToken.None)];
}

using static Cnm.Testing.Scenes;
using static Cnm.Testing.Streams;

namespace Cnm.Core.Tests;

public class TrackingTests
{
    private static readonly DoaEstimator Default = new(new EstimatorOptions { Array = Uca5 });

    [Theory]
    [InlineData(180, -0.4, 6, DoaMethod.Likelihood, null)]
    [InlineData(170, 0, 6, DoaMethod.Likelihood, null)]
    [InlineData(-30, -0.4, 10, DoaMethod.Likelihood, 2)]
    [InlineData(180, -0.4, 10, DoaMethod.Music, null)]
    public void Two_sources_that_cross_keep_their_ids_and_are_followed_within_a_degree(
        double meetingDeg,
        double otherRate,
        double snrDb,
        DoaMethod method,
        int? sources
    )
    {
        var estimator = new DoaEstimator(new EstimatorOptions { Array = Uca5, Method = method });
        var tracker = new DoaTracker(estimator, new TrackerOptions { Sources = sources });

        TrackedWindow[] rows = [.. Windows(140, Truth, length: 512, snrDb).Select(tracker.Update)];

        Assert.All(rows, row => Assert.Equal([1, 2], Ids(row)));
        Assert.Contains(rows[70].Tracks, track => track.State == TrackState.Merged);
        for (int source = 0; source < 2; source++)
        {
            long id = rows[0].Tracks.MinBy(track => Math.Abs(ErrorDeg(track, Truth(0)[source]))).Id;
            double[] errors = [.. rows.Select((row, k) => ErrorDeg(row.Tracks[(int)id - 1], Truth(k)[source]))];
            Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0, 1);
        }

        double[] Truth(int k) => [meetingDeg + (0.4 * (k - 70)), meetingDeg + (otherRate * (k - 70))];
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2)]
    public void A_track_starts_coasts_through_a_fade_and_ends_and_its_id_is_not_used_again(int? sources)
    {
        var tracker = new DoaTracker(Default, new TrackerOptions { Sources = sources, CoastWindows = 10 });

        TrackedWindow[] rows = [.. Windows(80, Truth).Select(tracker.Update)];

        Assert.All(rows[..5], row => Assert.Empty(row.Tracks));
        Assert.All(rows[5..60], row => Assert.Equal([1], Ids(row)));
        Assert.All(rows[30..38], row => Assert.Equal(TrackState.Coasting, row.Tracks[0].State));
        Assert.InRange(ErrorDeg(rows[37].Tracks[0], 37), -1, 1);
        Assert.True(rows[37].Tracks[0].StdDeg > 2 * rows[29].Tracks[0].StdDeg);
        Assert.Equal(1, rows[49].Tracks[0].RateDegPerWindow, 0.1);
        Assert.All(rows[60..70], row => Assert.Empty(row.Tracks));
        Assert.All(rows[70..], row => Assert.Equal([2], Ids(row)));

        static double[] Truth(int k) => k is (>= 5 and < 30) or (>= 38 and < 50) or >= 70 ? [k] : [];
    }

    [Fact]
    public void A_second_source_is_noticed_in_its_first_window_and_so_is_its_end()
    {
        var tracker = new DoaTracker(Default);

        TrackedWindow[] rows = [.. Windows(24, k => k is >= 10 and < 20 ? [20, 130] : [20]).Select(tracker.Update)];

        Assert.Equal([1], Ids(rows[9]));
        Assert.InRange(ErrorDeg(rows[10].Tracks[1], 130), -1, 1);
        Assert.Equal([TrackState.Seen, TrackState.Coasting], rows[20].Tracks.Select(track => track.State));
    }

    [Theory]
    [InlineData(DoaMethod.Likelihood, null, 32)]
    [InlineData(DoaMethod.Likelihood, 2, 256)]
    [InlineData(DoaMethod.WidebandMle, 1, 128)]
    public void Noise_gives_no_track(DoaMethod method, int? sources, int length)
    {
        var estimator = new DoaEstimator(new EstimatorOptions { Array = Uca5, Method = method });
        var tracker = new DoaTracker(estimator, new TrackerOptions { Sources = sources });

        Assert.All(Windows(300, _ => [], length).Select(tracker.Update), row => Assert.Empty(row.Tracks));
    }

    [Theory]
    [InlineData(0f, "silent")]
    [InlineData(float.NaN, "NaN")]
    public async Task A_window_that_cannot_be_used_gives_a_warning_and_the_stream_goes_on(float value, string cause)
    {
        Snapshots[] windows = Windows(6, _ => [40]);
        windows[0] = windows[0].Changed((_, _, _) => value);
        windows[4] = windows[0];

        List<TrackedWindow> rows = await new DoaTracker(Default).TrackAsync(windows.ToAsyncEnumerable()).ToListAsync();

        Assert.Empty(rows[0].Tracks);
        Assert.Contains(cause, Assert.Single(rows[4].Warnings));
        Assert.Equal(TrackState.Coasting, Assert.Single(rows[4].Tracks).State);
        Assert.Equal([1], Ids(rows[5]));
        Assert.Empty(rows[5].Warnings);
    }

    [Fact]
    public void A_dead_channel_is_named_from_the_window_in_which_it_dies()
    {
        Snapshots[] windows = Windows(8, _ => [40]);
        windows[6] = windows[6].Changed((m, _, sample) => m == 2 ? 0 : sample);
        var tracker = new DoaTracker(Default);

        TrackedWindow[] rows = [.. windows.Select(tracker.Update)];

        Assert.Contains("Channel 2 is dead", Assert.Single(rows[6].Warnings));
        Assert.InRange(ErrorDeg(rows[6].Tracks.Single(), 40), -1, 1);
        Assert.Empty(rows[7].Warnings);
    }

    [Fact]
    public void A_source_that_swings_fast_keeps_one_track_with_honest_error_bars()
    {
        var tracker = new DoaTracker(Default);

        Track[] seen = [.. Windows(120, k => [Truth(k)]).Select(window => tracker.Update(window).Tracks.Single())];

        Assert.All(seen, track => Assert.Equal(1, track.Id));
        int covered = seen.Where((track, k) => Math.Abs(ErrorDeg(track, Truth(k))) < 2 * track.StdDeg).Count();
        Assert.InRange(covered, 105, 120);
        Assert.InRange(seen.Average(track => track.StdDeg), 0, 0.6);

        static double Truth(int k) => 160 + (60 * Math.Sin(k / 8.0));
    }

    [Fact]
    public void Wrong_options_are_refused_at_once()
    {
        AssertRefused("1 to 4", () => _ = new DoaTracker(Default, new TrackerOptions { Sources = 5 }));
        AssertRefused("coasts", () => _ = new DoaTracker(Default, new TrackerOptions { CoastWindows = -1 }));
        AssertRefused("8 channels", () => new DoaTracker(Default).Update(PlaneWaves(Ula8, [0])));
    }
}

using Cnm.Geometry;
using Cnm.Tracking;
using MathNet.Numerics.Distributions;
using static Cnm.Testing.Streams;

namespace Cnm.Core.Tests;

/// <summary>The filter and the association, on detections whose errors are known.</summary>
public class TrackKeeperTests
{
    private static readonly TrackSpace Plane = new(57, ScanGrid.For(Uca5, AngleRange.FullCircle), HasElevation: false);

    private readonly TrackKeeper keeper = new(coastWindows: 25);
    private readonly Random random = new(1);

    [Theory]
    [InlineData(0.5, 0.5)]
    [InlineData(0.05, 1)]
    [InlineData(double.NaN, 2)]
    public void Scatter_is_averaged_away_and_covered_whatever_the_error_bars_say(double barDeg, double scatterDeg)
    {
        Track[] track = Follow(600, k => [new FoundSource((0.1 * k) + Error(scatterDeg), barDeg)])[100..];

        double[] errors = [.. track.Select((each, k) => ErrorDeg(each, 0.1 * (k + 100)))];
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0, scatterDeg / 2);
        Assert.InRange(errors.Where((error, k) => Math.Abs(error) < 2 * track[k].StdDeg).Count(), 450, 500);
        Assert.InRange(track.Average(each => each.StdDeg), 0, scatterDeg * 0.6);
    }

    [Fact]
    public void An_error_that_is_the_same_in_every_window_is_not_averaged_away()
    {
        Track[] track = Follow(200, _ => [new FoundSource(10 + Error(0.1), StdDeg: 2)]);

        Assert.InRange(track[^1].StdDeg, 1.9, 2.2);
    }

    [Fact]
    public void A_sudden_turn_is_followed_at_once_by_the_same_track()
    {
        Track[] track = Follow(100, k => [new FoundSource(Truth(k) + Error(0.2), StdDeg: 0.2)]);

        Assert.InRange(ErrorDeg(track[72], Truth(72)), -1, 1);
        Assert.Equal(-4, track[^1].RateDegPerWindow, 0.2);
        Assert.Equal(1, track[^1].Id);

        static double Truth(int k) => k < 70 ? 0.3 * k : 21 - (4 * (k - 70));
    }

    [Fact]
    public void A_source_that_crosses_several_narrow_beams_in_a_window_is_one_track()
    {
        TrackSpace narrow = Plane with { BeamwidthDeg = 1.5 };

        Track[][] rows =
        [
            .. Enumerable.Range(0, 20).Select(k => keeper.Update([new FoundSource(3 * k, 0.01)], narrow)),
        ];

        Assert.All(rows, row => Assert.Equal(1, row.Single().Id));
    }

    [Fact]
    public void A_gap_in_the_stream_moves_a_track_and_does_not_age_it()
    {
        Follow(50, k => [new FoundSource((0.5 * k) + Error(0.1), StdDeg: 0.1)]);

        Track afterGap = keeper.Update([], Plane, elapsedWindows: 101).Single();

        Assert.Equal(75, afterGap.AngleDeg, 1.5);
    }

    [Fact]
    public void A_source_that_stops_beside_another_ends_and_the_other_goes_on()
    {
        for (int k = 0; k < 100; k++)
            keeper.Update([new FoundSource(Error(0.2), 0.2), new FoundSource(8 + Error(0.2), 0.2)], Plane);
        long lasting = keeper.Update([], Plane).MaxBy(track => track.AngleDeg).Id;

        Track[][] rows = [.. Enumerable.Range(0, 30).Select(_ => keeper.Update([new FoundSource(8, 0.2)], Plane))];

        Assert.Equal(lasting, rows[^1].Single().Id);
    }

    [Fact]
    public void Sources_at_one_bearing_are_told_apart_by_their_elevations()
    {
        TrackSpace sphere = Plane with { HasElevation = true };
        Track[] tracks = [];
        for (int k = 0; k < 40; k++)
            tracks = keeper.Update([Above(60 - (0.2 * k), 0.2), Above(10, 0.3)], sphere);

        Assert.Equal([1, 2], tracks.Select(track => track.Id));
        Assert.Equal(52.2, tracks[0].ElevationDeg.Value, 0.5);
        Assert.Equal(10, tracks[1].ElevationDeg.Value, 0.5);

        FoundSource Above(double elevationDeg, double stdDeg) =>
            new(30 + Error(stdDeg), stdDeg) { ElevationDeg = elevationDeg + Error(stdDeg), ElevationStdDeg = stdDeg };
    }

    private double Error(double stdDeg) => Normal.Sample(random, 0, stdDeg);

    // The one track of each window; null until it is confirmed.
    private Track[] Follow(int windows, Func<int, FoundSource[]> found) =>
        [.. Enumerable.Range(0, windows).Select(k => keeper.Update(found(k), Plane).SingleOrDefault())];
}

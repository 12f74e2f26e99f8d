using static Cnm.Testing.Scenes;

namespace Cnm.IO.Tests;

public class RoomTests
{
    private static readonly EstimatorOptions WithElevation = new() { Elevation = true };

    [Fact]
    public void Three_talkers_among_echoes_are_counted_and_lie_within_their_error_bars()
    {
        SoundPath[] talkers = [new(-150, 40), new(-100, 15), new(20, 30)];
        var room = new Room(Room.Square);
        foreach (SoundPath talker in talkers)
            room.Add(room.Syllables(), room.Reverberant(talker));

        DoaEstimate estimate = room.Estimate(WithElevation);

        AssertAngles([-150, -100, 20], estimate.AnglesDeg, 3);
        foreach ((int d, SoundPath talker) in talkers.Index())
        {
            Assert.InRange(estimate.StdDeg[d], Math.Abs(estimate.AnglesDeg[d] - talker.BearingDeg) / 3, 5);
            Assert.InRange(
                estimate.ElevationStdDeg[d],
                Math.Abs(estimate.ElevationsDeg[d] - talker.ElevationDeg) / 3,
                15
            );
        }

        Assert.Empty(estimate.Warnings);
    }

    [Fact]
    public void Channels_in_the_wrong_order_get_a_warning()
    {
        var room = new Room([Room.Square[1], Room.Square[0], Room.Square[2], Room.Square[3]]);
        room.Add(room.Syllables(), new SoundPath(120, 20));
        using Capture capture = room.Record();
        var estimator = new CaptureEstimator(capture, new EstimatorOptions(), ArrayDescription.InMetres(Room.Square));

        DoaEstimate estimate = estimator.Estimate(capture.Scenes.Single());

        Assert.Contains(estimate.Warnings, warning => warning.Contains("fit no direction", StringComparison.Ordinal));
    }

    [Fact]
    public void A_wall_s_echo_is_no_talker()
    {
        var room = new Room(Room.Square);
        room.Add(room.Syllables(), new SoundPath(30, 10), new SoundPath(-120, 5, Gain: 0.5, DelaySeconds: 0.006));

        AssertAngles([30], room.Estimate().AnglesDeg, 3);
    }

    [Fact]
    public void Two_microphones_far_apart_place_two_talkers()
    {
        var room = new Room(new SensorPosition(-0.08, 0), new SensorPosition(0.08, 0));
        room.Add(room.Syllables(), room.Reverberant(new SoundPath(-35)));
        room.Add(room.Syllables(), room.Reverberant(new SoundPath(20)));

        AssertAngles([-35, 20], room.Estimate().AnglesDeg, 3);
        AssertRefused("line", () => room.Estimate(WithElevation));
    }

    [Fact]
    public void The_view_and_the_number_of_sources_choose_among_talkers()
    {
        var room = new Room(Room.Square);
        room.Add(room.Syllables(), new SoundPath(-100));
        room.Add(room.Syllables(), new SoundPath(40, Gain: 0.5));

        DoaEstimate tooMany = room.Estimate(sources: 3);

        AssertAngles([40], room.Estimate(new EstimatorOptions { View = new AngleRange(0, 90) }).AnglesDeg, 2);
        Assert.Single(room.Estimate(sources: 1).AnglesDeg);
        Assert.Equal(3, tooMany.AnglesDeg.Count);
        Assert.Contains("filler", Assert.Single(tooMany.Warnings));
    }

    [Fact]
    public void A_view_behind_a_line_gives_the_mirror_image()
    {
        var room = new Room(Room.Line);
        room.Add(room.Syllables(), new SoundPath(150));

        AssertAngles([150], room.Estimate(new EstimatorOptions { View = new AngleRange(90, 270) }).AnglesDeg, 1);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(531)]
    public void A_tone_is_steered_at_its_own_frequency_and_not_its_bin_s(double hertz)
    {
        var room = new Room(Room.Line);
        room.Add(Room.Tone(hertz), new SoundPath(60));

        AssertAngles([60], room.Estimate().AnglesDeg, 0.5);
    }

    [Fact]
    public void A_loud_steady_sound_is_found_beside_a_talker()
    {
        var room = new Room(Room.Square);
        room.Add(room.Syllables(), new SoundPath(-100, 20));
        room.Add(Room.Tone(1500), new SoundPath(45, 20, Gain: 0.3));

        AssertAngles([-100, 45], room.Estimate().AnglesDeg, 2);
    }

    [Fact]
    public void Noise_from_all_sides_is_no_source_and_hides_none()
    {
        var room = new Room(Room.Square);
        foreach (int bearingDeg in new[] { 0, 60, 120, 180, 240, 300 })
        {
            // Two rings at the nodes of Gauss's rule, each standing for its mirror image too.
            room.Add(room.Noise(), new SoundPath(bearingDeg, 20, Gain: 0.33));
            room.Add(room.Noise(), new SoundPath(bearingDeg + 30, 59, Gain: 0.24));
        }

        Assert.Empty(room.Estimate().AnglesDeg);

        room.Add(room.Noise(), new SoundPath(75, 30, Gain: 0.7));
        AssertAngles([75], room.Estimate().AnglesDeg, 3);
    }

    [Theory]
    [InlineData("ura:5x5:0.06", false)]
    [InlineData("ula:2:0.05", true)]
    public void The_microphones_own_noise_is_no_source_whether_steady_or_in_bursts(string metres, bool inBursts)
    {
        var array = SensorArray.Parse(metres);
        var random = new Random(1);
        IEnumerable<double> noise = Enumerable
            .Range(0, array.Sensors * Room.RateHz)
            .Select(i => random.Gaussian().Real * (inBursts && i % 4000 < 500 ? 50 : 1));
        using var capture = Capture.Open(new MemoryStream(Writers.Wav(noise, array.Sensors, "f32")));
        var estimator = new CaptureEstimator(
            capture,
            new EstimatorOptions(),
            ArrayDescription.InMetres(array.Positions)
        );

        Assert.Empty(estimator.Estimate(capture.Scenes.Single()).AnglesDeg);
    }

    [Fact]
    public void A_sweep_is_not_steered_at_the_frequencies_that_it_leaks_into()
    {
        var room = new Room(Room.Line);
        room.Add(
            [.. Enumerable.Range(0, Room.Length).Select(t => Math.Sin((0.1 + (2e-5 * t)) * t))],
            new SoundPath(40)
        );

        AssertAngles([40], room.Estimate().AnglesDeg, 1);
    }

    [Fact]
    public void A_tone_above_the_aliasing_frequency_gets_a_warning()
    {
        var room = new Room(Room.Line);
        room.Add(Room.Tone(5000), new SoundPath(60));

        Assert.Contains(room.Estimate().Warnings, warning => warning.Contains("aliases"));
    }

    [Fact]
    public void A_source_overhead_gets_a_warning()
    {
        var room = new Room(Room.Square);
        room.Add(room.Noise(), new SoundPath(60, 89));

        Assert.Contains("straight above", Assert.Single(room.Estimate().Warnings));
    }

    [SkippableTheory]
    [InlineData("talker-50cm.wav", new double[] { -90 })]
    [InlineData("talker-250cm.wav", new double[] { -90 })]
    [InlineData("two-talkers-150cm.wav", new double[] { -134, -90 })]
    [InlineData("two-talkers-250cm.wav", new double[] { -134, -90 })]
    [InlineData("three-talkers-150cm.wav", new double[] { -179, -134, -90 })]
    public void Real_talkers_are_counted_and_found(string name, double[] anglesDeg)
    {
        using var capture = Capture.Open(Repository.Shared($"data/respeaker/{name}"));
        var microphones = ArrayDescription.Parse(Repository.Shared("data/respeaker/microphones.csv"));

        DoaEstimate estimate = new CaptureEstimator(capture, new EstimatorOptions(), microphones).Estimate(
            capture.Scenes.Single()
        );

        AssertAngles(anglesDeg, estimate.AnglesDeg, 5);
        Assert.Empty(estimate.Warnings);
    }
}

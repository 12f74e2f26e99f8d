using System.Text.Json;
using Cnm.Estimation;
using Cnm.IO.Separating;
using Cnm.Separation;
using static Cnm.Testing.Scenes;

namespace Cnm.IO.Tests;

public sealed class SeparationTests : IDisposable
{
    private const int Window = 256;

    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData(null)]
    [InlineData(8192)]
    public void Sounds_come_apart_into_a_wav_as_long_as_the_recording(int? window)
    {
        var room = new Room(Room.Square);
        room.Add(room.Noise(), new SoundPath(-100, 20, Gain: 0.1));
        room.Add(room.Noise(), new SoundPath(40, 10, Gain: 0.1));
        using Capture capture = room.Record(noise: 0.001, new CaptureOptions { Window = window });

        Separate(capture, new CaptureEstimator(capture, new EstimatorOptions(), room.Array), "out.wav");

        Complex[][] signals = Rows("out.wav");
        Assert.Equal([Room.Length, Room.Length], signals.Select(signal => signal.Length));
        Assert.InRange(ErrorDb(Real(room.AtFirstMicrophone(0)), signals[0]), -60, -18);
        Assert.InRange(ErrorDb(Real(room.AtFirstMicrophone(1)), signals[1]), -60, -18);
    }

    [Fact]
    public void Talkers_among_echoes_come_out_clearer_than_a_microphone_hears_them()
    {
        var room = new Room(Room.Square);
        room.Add(room.Syllables(), room.Reverberant(new SoundPath(-100, 20)));
        room.Add(room.Syllables(), room.Reverberant(new SoundPath(40, 10)));
        using Capture capture = room.Record();

        var estimator = new CaptureEstimator(capture, new EstimatorOptions(), room.Array);
        SoundFilter filter = estimator.DesignSoundFilter([capture.Scenes.Single()], sources: null).Filter;

        // The filter is linear, so each talker can go through it alone. At a microphone they are equally loud.
        Assert.InRange(LevelDb(talker: 0, channel: 0) - LevelDb(talker: 1, channel: 0), 4, 60);
        Assert.InRange(LevelDb(talker: 1, channel: 1) - LevelDb(talker: 0, channel: 1), 4, 60);

        double LevelDb(int talker, int channel)
        {
            var signal = filter.Apply(before: null, room.Alone(talker), after: null)[channel].ToArray();
            return 10 * Math.Log10(signal.Sum(sample => sample.MagnitudeSquared));
        }
    }

    [Fact]
    public void Sources_that_cross_keep_their_channels_and_their_phases()
    {
        const int Windows = 30;
        Complex[][] tones = [Tone(0.01, Windows), Tone(-0.17, Windows)];
        Complex[][] rows = Received(tones, (d, window) => d == 0 ? -30 + (2 * window) : 25 - (1.5 * window));
        var options = new CaptureOptions
        {
            Window = Window,
            SampleRateHz = 1e6,
            TunedFrequencyHz = 433e6,
        };
        using var capture = Capture.Open(new MemoryStream(Writers.Npy(rows, "<c8", fortran: false)), options);

        List<SeparatedScene> scenes = Separate(capture, Classical(capture), "out.sigmf-meta", sources: 2);

        Complex[][] signals = Rows("out.sigmf-meta");
        AssertAngles([28], [scenes[^1].Estimate.AnglesDeg[0]], 1);
        foreach (Range apart in new[] { ..(10 * Window), (22 * Window).. })
        {
            Assert.InRange(ErrorDb(tones[0][apart], signals[0][apart]), -60, -22);
            Assert.InRange(ErrorDb(tones[1][apart], signals[1][apart]), -60, -22);
        }

        using var metadata = JsonDocument.Parse(File.ReadAllText(folder.PathOf("out.sigmf-meta")));
        Assert.Equal(1e6, metadata.RootElement.GetProperty("global").GetProperty("core:sample_rate").GetDouble());
        Assert.Equal(433e6, metadata.RootElement.GetProperty("captures")[0].GetProperty("core:frequency").GetDouble());
    }

    [Fact]
    public void Sources_at_one_bearing_keep_their_channels_by_elevations_that_are_not_reported()
    {
        var channels = new SourceChannels(mostChannels: 2);
        var estimate = new DoaEstimate(DoaMethod.Likelihood, [29.9, 30.1], []);

        int[] first = channels.Assign(estimate with { FittedElevationsDeg = [20, 60] });
        int[] second = channels.Assign(estimate with { FittedElevationsDeg = [60, 20] });

        Assert.Equal([0, 1], first);
        Assert.Equal([1, 0], second);
    }

    [Fact]
    public void A_source_that_joins_gets_a_channel_of_its_own_and_a_bad_window_stays_silent()
    {
        Complex[][] tones = [Tone(0.01, windows: 3), Tone(-0.17, windows: 3)];
        tones[1].AsSpan(0, Window).Clear();
        Complex[][] rows = Received(tones, (d, _) => d == 0 ? 30 : -20);
        rows[3][Window + 5] = double.NaN;
        var options = new CaptureOptions { Window = Window };
        using var capture = Capture.Open(new MemoryStream(Writers.Npy(rows, "<c8", fortran: false)), options);

        List<SeparatedScene> scenes = Separate(capture, Classical(capture), "out.npy");

        using var written = Capture.Open(folder.PathOf("out.npy"));
        Complex[][][] windows = [.. written.Scenes.Select(Rows)];
        Assert.Contains("NaN", scenes[1].Error);
        Assert.All(windows[1].Append(windows[0][1]), row => Assert.Equal(new Complex[Window], row));
        Assert.InRange(ErrorDb(tones[0][^Window..], windows[2][0]), -60, -22);
        Assert.InRange(ErrorDb(tones[1][^Window..], windows[2][1]), -60, -22);
        Assert.Equal(["out.npy"], Directory.GetFiles(folder.PathOf(".")).Select(Path.GetFileName));
    }

    [Fact]
    public void A_wav_beyond_four_gigabytes_states_its_lengths_as_RF64()
    {
        const long Frames = 1L << 30;
        using var header = new MemoryStream();

        WavSignals.WriteHeader(header, channels: 2, rateHz: 48_000, Frames);

        byte[] bytes = header.ToArray();
        Assert.Equal("RF64"u8, bytes.AsSpan(0, 4));
        Assert.Equal(bytes.Length - 8 + (8 * Frames), BitConverter.ToInt64(bytes, 20));
        Assert.Equal(8 * Frames, BitConverter.ToInt64(bytes, 28));
    }

    public void Dispose() => folder.Dispose();

    private static CaptureEstimator Classical(Capture capture) =>
        new(capture, new EstimatorOptions { Method = DoaMethod.Mle });

    private static Complex[] Tone(double cyclesPerSample, int windows) =>
        [
            .. Enumerable
                .Range(0, windows * Window)
                .Select(t => Complex.FromPolarCoordinates(10, Math.Tau * cyclesPerSample * t)),
        ];

    private static Complex[][] Received(Complex[][] signals, Func<int, int, double> angleDeg)
    {
        var random = new Random(1);
        return [.. Ula8.Positions.Select(sensor => signals[0].Select((_, t) => At(sensor, t)).ToArray())];

        Complex At(SensorPosition sensor, int t) =>
            random.Gaussian()
            + (signals[0][t] * Response(sensor, angleDeg(0, t / Window)))
            + (signals[1][t] * Response(sensor, angleDeg(1, t / Window)));
    }

    private static Complex[] Real(double[] samples) => Array.ConvertAll(samples, sample => new Complex(sample, 0));

    private static double ErrorDb(Complex[] truth, Complex[] found)
    {
        double error = truth.Zip(found, (a, b) => Math.Pow((a - b).Magnitude, 2)).Sum();
        return 10 * Math.Log10(error / truth.Sum(sample => Math.Pow(sample.Magnitude, 2)));
    }

    private static Complex[][] Rows(Snapshots scene) =>
        [.. scene.Samples.ToArray().Select(sample => sample.ToComplex()).Chunk(scene.Count)];

    private Complex[][] Rows(string name)
    {
        using var written = Capture.Open(folder.PathOf(name));
        return Rows(written.Scenes.Single());
    }

    private List<SeparatedScene> Separate(Capture capture, CaptureEstimator estimator, string name, int? sources = null)
    {
        List<SeparatedScene> scenes = [];
        var output = SignalFile.For(folder.PathOf(name), capture.IsAudio, capture.SampleRateHz);
        new CaptureSeparation(capture, estimator, sources, CountRule.Auto).Run(
            output,
            scenes.Add,
            CancellationToken.None
        );
        return scenes;
    }
}

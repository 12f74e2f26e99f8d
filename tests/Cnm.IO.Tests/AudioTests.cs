using static Cnm.Testing.Scenes;

namespace Cnm.IO.Tests;

public sealed class AudioTests : IDisposable
{
    private const int RateHz = 16_000;
    private const int Length = 8000;
    private const double SpeedOfSound = 343;

    /// <summary>In metres.</summary>
    private static readonly SensorPosition[] Microphones = [.. SensorArray.Circular(6, 0.05).Positions];

    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData(new double[] { 179.5 })]
    [InlineData(new double[] { -100, 40 })]
    [InlineData(new double[0])]
    public void Talkers_are_counted_and_found(double[] anglesDeg)
    {
        byte[] wav = Wav(Sound([.. anglesDeg.Select(angle => new Talker(angle))]));

        AssertAngles(anglesDeg, Estimate(wav).AnglesDeg, 2);
        AssertAngles(anglesDeg, Estimate(wav, method: DoaMethod.WidebandMle).AnglesDeg, 2);
    }

    [Fact]
    public void A_band_chooses_between_talkers()
    {
        byte[] wav = Wav(Sound(new Talker(-100, 300, 1500), new Talker(40, 2000, 3000)));

        AssertAngles([40], Estimate(wav, new CaptureOptions { BandHz = new Interval(2000, 3000) }).AnglesDeg, 2);
    }

    [Theory]
    [InlineData(1000, 1000, Length)]
    [InlineData(300, 3000, 300)]
    public void A_tone_or_a_clap_is_found_among_cells_of_noise(double lowHz, double highHz, int samples)
    {
        double[] sound = Sound(new Talker(60, lowHz, highHz)).AsSpan(0, samples * Microphones.Length).ToArray();
        var random = new Random(2);
        double[] recording =
        [
            .. Enumerable.Range(0, 6 * Length * Microphones.Length).Select(_ => random.Gaussian().Real),
        ];
        sound.CopyTo(recording, Length * Microphones.Length);

        AssertAngles([60], Estimate(Wav(recording)).AnglesDeg, 3);
        AssertAngles([60], Estimate(Wav(recording), method: DoaMethod.WidebandMle).AnglesDeg, 3);
    }

    [Fact]
    public void Short_windows_of_noise_in_a_narrow_band_hold_no_source()
    {
        var options = new CaptureOptions { BandHz = new Interval(2000, 2150), Window = 1024 };
        var random = new Random(5);
        byte[] wav = Wav(Enumerable.Range(0, 6 * 40 * 1024).Select(_ => random.Gaussian().Real));
        using var capture = Capture.Open(new MemoryStream(wav), options);
        var estimator = new CaptureEstimator(capture, new EstimatorOptions(), Positions(Microphones));

        Assert.All(capture.Scenes, scene => Assert.Empty(estimator.Estimate(scene).AnglesDeg));
    }

    [Fact]
    public void Raw_samples_and_real_matrices_with_a_rate_are_sound()
    {
        double[] sound = Sound(new Talker(60));
        byte[] raw = Writers.Numbers(sound.Select(sample => 100 * sample), "i16");
        byte[] matrix = Writers.NpyHeader("<f4", fortran: false, $"({Length}, 6)", Writers.Numbers(sound, "f32"));
        var options = new CaptureOptions { SampleRateHz = RateHz, Sensors = 6 };

        AssertAngles([60], Estimate(raw, options with { Datatype = "ri16" }).AnglesDeg, 1);
        AssertAngles([60], Estimate(matrix, options).AnglesDeg, 1);
        AssertRefused("--rate", () => Estimate(matrix));
    }

    [Fact]
    public void A_recording_in_blocks_gives_the_angle_of_the_whole()
    {
        using var capture = Capture.Open(new MemoryStream(Wav(Sound(new Talker(60)))));
        var estimator = new CaptureEstimator(capture, new EstimatorOptions(), Positions(Microphones));

        DoaEstimate inBlocks = estimator.EstimateAudio(capture.ScenesInBlocks(2500).Single(), sources: null);

        AssertAngles(estimator.Estimate(capture.Scenes.Single()).AnglesDeg, inBlocks.AnglesDeg, 0.2);
    }

    [Fact]
    public void Stereo_files_of_single_receivers_are_I_and_Q()
    {
        Complex[][] rows = Writers.Matrix(new Random(1), 2, 30);
        string[] paths = [folder.PathOf("tuner0.wav"), folder.PathOf("tuner1.wav")];
        for (int m = 0; m < paths.Length; m++)
            File.WriteAllBytes(paths[m], Writers.Wav(Writers.Parts(rows[m]), channels: 2, "i16"));
        byte[] together = Writers.Wav(Writers.Parts(Writers.ByTime(rows)), channels: 4, "i16");

        using var apart = Capture.OpenPerSensor(paths);
        using var paired = Capture.Open(new MemoryStream(together), new CaptureOptions { Datatype = "iq" });

        Assert.Equal(rows.SelectMany(row => row), apart.Scenes.Single().Samples.ToArray().Select(z => z.ToComplex()));
        Assert.Equal(apart.Scenes.Single().Samples.ToArray(), paired.Scenes.Single().Samples.ToArray());
        Assert.Contains("I and Q", Assert.Single(apart.Warnings));
    }

    [Theory]
    [InlineData("0,0\n40,0\n0,40\n40,40", "unit")]
    [InlineData("0,0\n0.0004,0\n0,0.0004\n0.0004,0.0004", "unit")]
    [InlineData("0,0\n0.04,0\n0,0.04\n0.04,0", "coincide")]
    [InlineData("0,0\n0.05,0.001\n0.1,0\n0.15,0", "mirror image")]
    public void Implausible_positions_are_doubted_for_sound_and_for_radio(string positions, string doubt)
    {
        File.WriteAllText(folder.PathOf("m.csv"), positions);
        var array = ArrayDescription.Parse(folder.PathOf("m.csv"));
        var random = new Random(1);
        byte[] wav = Writers.Wav(Enumerable.Range(0, 4 * 40_000).Select(_ => random.Gaussian().Real), 4, "f32");
        byte[] npy = Writers.Npy(Writers.Matrix(random, 4, 50), "<c8", fortran: false);

        Assert.Contains(Estimate(wav, array: array).Warnings, warning => warning.Contains(doubt));
        Assert.Contains(Estimate(npy, array: array with { FrequencyHz = 2.4e9 }).Warnings, warning =>
            warning.Contains(doubt)
        );
    }

    public void Dispose() => folder.Dispose();

    private static byte[] Wav(IEnumerable<double> interleaved) => Writers.Wav(interleaved, Microphones.Length, "f32");

    /// <summary>Each talker is many tones, which reach a microphone the earlier the nearer it is.</summary>
    private static double[] Sound(params Talker[] talkers)
    {
        const int TonesEach = 150;
        var random = new Random(1);
        double[] samples = [.. Enumerable.Range(0, Length * Microphones.Length).Select(_ => random.Gaussian().Real)];
        foreach (Talker talker in talkers.SelectMany(talker => Enumerable.Repeat(talker, TonesEach)))
        {
            double hertz = double.Lerp(talker.LowHz, talker.HighHz, random.NextDouble());
            double phase = Math.Tau * random.NextDouble();
            (double sin, double cos) = double.SinCosPi(talker.AngleDeg / 180);
            foreach ((int m, SensorPosition microphone) in Microphones.Index())
            {
                double leadSeconds = ((microphone.X * sin) + (microphone.Y * cos)) / SpeedOfSound;
                for (int t = 0; t < Length; t++)
                    samples[(t * Microphones.Length) + m] += Math.Cos(
                        phase + (Math.Tau * hertz * (((double)t / RateHz) + leadSeconds))
                    );
            }
        }

        return samples;
    }

    private ArrayDescription Positions(SensorPosition[] metres)
    {
        File.WriteAllLines(folder.PathOf("ring.csv"), metres.Select(p => FormattableString.Invariant($"{p.X},{p.Y}")));
        return ArrayDescription.Parse(folder.PathOf("ring.csv"));
    }

    private DoaEstimate Estimate(
        byte[] file,
        CaptureOptions options = null,
        ArrayDescription array = null,
        DoaMethod? method = null
    )
    {
        using var capture = Capture.Open(new MemoryStream(file), options);
        var estimator = new CaptureEstimator(
            capture,
            new EstimatorOptions { Method = method },
            array ?? Positions(Microphones)
        );
        return estimator.Estimate(capture.Scenes.Single());
    }

    private sealed record Talker(double AngleDeg, double LowHz = 300, double HighHz = 3000);
}

using MathNet.Numerics.IntegralTransforms;

namespace Cnm.IO.Tests;

/// <summary>A sound's path to the array, as a plane wave.</summary>
internal sealed record SoundPath(double BearingDeg, double ElevationDeg = 0, double Gain = 1, double DelaySeconds = 0);

/// <summary>Recordings of sounds and their echoes, made with none of the product's code.</summary>
internal sealed class Room(params SensorPosition[] metres)
{
    public const int RateHz = 16_000;
    public const int Length = 1 << 15;

    private const double SpeedOfSound = 343;

    private readonly Random random = new(1);
    private readonly List<double[][]> images = [];

    public static SensorPosition[] Square { get; } = [.. SensorArray.Circular(4, 0.032).Positions];

    public static SensorPosition[] Line { get; } = [.. SensorArray.Linear(4, 0.04).Positions];

    public ArrayDescription Array { get; } = ArrayDescription.InMetres(metres);

    /// <summary>A sound as the first microphone hears it alone.</summary>
    public double[] AtFirstMicrophone(int sound) => images[sound][0];

    /// <summary>A sound as all the microphones hear it alone.</summary>
    public Snapshots Alone(int sound) =>
        Snapshots.FromDouble(metres.Length, [.. images[sound].SelectMany(row => row, (_, sample) => (Complex)sample)]);

    public double[] Noise() => [.. Enumerable.Range(0, Length).Select(_ => random.Gaussian().Real)];

    public static double[] Tone(double hertz) =>
        [.. Enumerable.Range(0, Length).Select(t => Math.Sin(Math.Tau * hertz * t / RateHz))];

    /// <summary>Bursts of noise that start at once and fade, as syllables do.</summary>
    public double[] Syllables()
    {
        const int Period = 4000;
        const double FadeSamples = 400;
        int[] starts = [.. Enumerable.Range(0, Length / Period).Select(i => (i * Period) + random.Next(Period))];
        return
        [
            .. Noise()
                .Select(
                    (sample, t) => sample * starts.Where(at => at <= t).Sum(at => Math.Exp((at - t) / FadeSamples))
                ),
        ];
    }

    /// <summary>A direct path, and echoes from all sides that come 5 to 150 ms later and are as loud in all.</summary>
    public SoundPath[] Reverberant(SoundPath direct) => [direct, .. FromAllSides(count: 30)];

    public IEnumerable<SoundPath> FromAllSides(int count)
    {
        for (int i = 0; i < count; i++)
        {
            double elevationDeg = double.RadiansToDegrees(Math.Asin((2 * random.NextDouble()) - 1));
            double delaySeconds = double.Lerp(0.005, 0.15, random.NextDouble());
            yield return new SoundPath(360 * random.NextDouble(), elevationDeg, 1 / Math.Sqrt(count), delaySeconds);
        }
    }

    public void Add(double[] sound, params SoundPath[] paths)
    {
        Complex[] spectrum = [.. sound.Select(sample => new Complex(sample, 0))];
        Fourier.Forward(spectrum, FourierOptions.Matlab);
        images.Add([.. metres.Select(microphone => Heard(spectrum, paths, microphone))]);
    }

    public Capture Record(double noise = 0.01, CaptureOptions options = null)
    {
        IEnumerable<double> interleaved = Enumerable
            .Range(0, Length * metres.Length)
            .Select(i =>
                images.Sum(image => image[i % metres.Length][i / metres.Length]) + (noise * random.Gaussian().Real)
            );
        return Capture.Open(new MemoryStream(Writers.Wav(interleaved, metres.Length, "f32")), options);
    }

    public DoaEstimate Estimate(EstimatorOptions options = null, int? sources = null)
    {
        using Capture capture = Record();
        return new CaptureEstimator(capture, options ?? new EstimatorOptions(), Array).Estimate(
            capture.Scenes.Single(),
            sources
        );
    }

    private static double[] Heard(Complex[] spectrum, SoundPath[] paths, SensorPosition microphone)
    {
        var heard = new Complex[Length];
        foreach (SoundPath path in paths)
        {
            (double sin, double cos) = double.SinCosPi(path.BearingDeg / 180);
            (double up, double level) = double.SinCosPi(path.ElevationDeg / 180);
            double aheadMetres = (level * ((microphone.X * sin) + (microphone.Y * cos))) + (up * microphone.Z);
            double lateSamples = RateHz * (path.DelaySeconds - (aheadMetres / SpeedOfSound));
            var step = Complex.FromPolarCoordinates(1, -Math.Tau * lateSamples / Length);
            Complex factor = 2 * path.Gain;
            for (int bin = 1; bin < Length / 2; bin++)
            {
                factor *= step;
                heard[bin] += factor * spectrum[bin];
            }
        }

        Fourier.Inverse(heard, FourierOptions.Matlab);
        return [.. heard.Select(sample => sample.Real)];
    }
}

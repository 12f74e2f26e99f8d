using Cnm.Kernels;

namespace Cnm.Signals.Cleaning;

/// <summary>
/// How many independent snapshots a record is worth. An oversampled or filtered one is worth fewer than it has, which
/// shows in the autocorrelation ρ of its noise: each independent snapshot takes Σ|ρ|² samples.
/// </summary>
internal sealed class IndependentSnapshots(int sensors)
{
    // The start of a record shows its filter well enough.
    private const int MaxSamples = 2048;
    private const int MaxLag = 64;
    private const int SamplesPerLag = 16;

    // White noise passes this value of T·|ρ|² in one scene of ten thousand.
    private const double SignificantCorrelation = 9.2;

    // A correlation that is this far above chance at the last lags is no filter's. It is a signal's.
    private const double LastingCorrelation = 3;

    private readonly Complex32[] noise = new Complex32[MaxSamples];
    private readonly SceneStatistics statistics = new(sensors);

    /// <summary>How many samples of the last scene made one independent snapshot.</summary>
    public double SamplesEach { get; private set; }

    public Observation Apply(Observation scene)
    {
        SamplesEach = MeasureSamplesEach(scene);
        if (SamplesEach == 1)
            return scene;

        int snapshots = Math.Max((int)(scene.Statistics.Snapshots / SamplesEach), 1);
        return statistics.Recount(scene, snapshots);
    }

    private static Complex Autocorrelation(ReadOnlySpan<Complex32> series, int lag) =>
        ComplexRows.Correlate(series[lag..], series[..^lag]);

    private double MeasureSamplesEach(Observation scene)
    {
        ReadOnlySpan<Complex32> series = NoiseOf(scene);
        int lags = Math.Min(MaxLag, series.Length / SamplesPerLag);
        double energy = Autocorrelation(series, 0).Real;
        double first = Autocorrelation(series, 1).Power() / (energy * energy);
        if (lags < 2 || !(series.Length * first > SignificantCorrelation))
            return 1;

        double sum = 1;
        double lateMean = 0;
        int lateLags = lags / 2;
        for (int lag = 1; lag <= lags; lag++)
        {
            double squared = Autocorrelation(series, lag).Power() / (energy * energy);
            sum += 2 * squared;
            if (lag > lags - lateLags)
                lateMean += squared / lateLags;
        }

        // Each lag's estimate holds Σ|ρ|²/T by chance.
        double samplesEach = sum / (1 + (2.0 * lags / series.Length));
        return lateMean > LastingCorrelation * samplesEach / series.Length ? 1 : Math.Max(samplesEach, 1);
    }

    // The scene as its weakest eigenvector sees it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Complex32> NoiseOf(Observation scene)
    {
        Span<Complex32> series = noise.AsSpan(0, Math.Min(scene.Length, MaxSamples));
        series.Clear();
        double scale = scene.UnitScale;
        ComplexColumn weakest = scene.Statistics.Eigen.Vectors[sensors - 1];
        for (int m = 0; m < sensors; m++)
        {
            Complex32 weight = (Complex.Conjugate(weakest[m]) * scale).ToSingle();
            ComplexRows.AddScaled(series, scene.Samples.Slice(m * scene.Length, series.Length), weight);
        }

        return series;
    }
}

using Cnm.IO;
using static Cnm.Testing.Scenes;

namespace Cnm.Cli.Tests;

public sealed class SeparateTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public SeparateTests() => File.WriteAllBytes(folder.PathOf("rx.cf32"), Recordings.RawIq(Recordings.TwoTones(4)));

    [Fact]
    public void Each_signal_stands_in_the_place_of_its_angle()
    {
        CnmResult result = Run("rx.cf32 --array ula:4 --window 500 --out tones.sigmf-meta --format json");

        using var written = Capture.Open(folder.PathOf("tones.sigmf-meta"));
        Complex32[][] signals = [.. written.Scenes.Single().Samples.ToArray().Chunk(2000)];
        Assert.All(result.Succeeded().Json, row =>
            AssertAngles([-20], [row.GetProperty("angles_deg")[0].GetDouble()], 1)
        );
        Assert.InRange(Amplitude(signals[0], cyclesPerSample: -0.2), 4.8, 5.2);
        Assert.InRange(Amplitude(signals[0], cyclesPerSample: 0.1), 0, 0.1);
        Assert.InRange(Amplitude(signals[1], cyclesPerSample: 0.1), 4.8, 5.2);
    }

    [Fact]
    public void The_capture_is_never_overwritten_and_IQ_is_no_sound()
    {
        Run("rx.cf32 --array ula:4 --out tones.npy").Succeeded();
        byte[] before = File.ReadAllBytes(folder.PathOf("tones.npy"));

        CnmResult ontoItself = Run("tones.npy --out ./tones.npy");
        CnmResult asSound = Run("tones.npy --out tones.wav");

        Assert.Equal([2, 2], [ontoItself.Status, asSound.Status]);
        Assert.Contains("capture itself", ontoItself.Errors);
        Assert.Contains(".sigmf-meta", asSound.Errors);
        Assert.Equal(before, File.ReadAllBytes(folder.PathOf("tones.npy")));
    }

    public void Dispose() => folder.Dispose();

    private static double Amplitude(Complex32[] signal, double cyclesPerSample)
    {
        IEnumerable<Complex> mixed = signal.Select(
            (sample, t) => sample.ToComplex() * Complex.FromPolarCoordinates(1, -Math.Tau * cyclesPerSample * t)
        );
        return mixed.Aggregate(Complex.Add).Magnitude / signal.Length;
    }

    private CnmResult Run(string arguments) =>
        CnmProcess.RunIn(folder.PathOf("."), ["separate", .. arguments.Split(' ')]);
}

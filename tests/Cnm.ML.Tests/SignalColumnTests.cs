using System.Runtime.InteropServices;
using static Cnm.ML.Tests.TestRows;
using static Cnm.Testing.Scenes;

namespace Cnm.ML.Tests;

public sealed class SignalColumnTests
{
    private const int Length = 256;

    private readonly MLContext ml = new(seed: 1);

    [Fact]
    public void Each_source_has_its_own_signal_in_the_order_of_the_angles_and_a_bad_row_has_none()
    {
        Snapshots noise = PlaneWaves(Ula8, [], snapshots: Length);
        Snapshots mixed = noise.Changed((m, t, sample) => sample + Wave(m, t, 35, 9) + Wave(m, t, -20, 40));
        SceneRow[] rows = [SceneRow.Of(mixed), SceneRow.Of(noise.Changed((_, _, _) => 0))];
        var options = new DirectionsOptions { Sources = 2, SignalsColumnName = "Signals" };

        IDataView view = ml.Transforms.EstimateDirections(Music, options).Apply(ml.Data.LoadFromEnumerable(rows));
        float[][] found = [.. view.GetColumn<float[]>("Signals")];

        Complex32[][] signals = [.. MemoryMarshal.Cast<float, Complex32>(found[0]).ToArray().Chunk(Length)];
        Assert.Equal(2, signals.Length);
        Assert.All(signals[0].Index(), at => Assert.InRange((at.Item - Wave(0, at.Index, -20, 40)).Magnitude, 0, 3));
        Assert.All(signals[1].Index(), at => Assert.InRange((at.Item - Wave(0, at.Index, 35, 9)).Magnitude, 0, 3));
        Assert.Empty(found[1]);
    }

    /// <summary>A tone of so many cycles in the scene, 30 times as strong as the noise.</summary>
    private static Complex32 Wave(int sensor, int time, double angleDeg, int cycles)
    {
        Complex tone = Complex.FromPolarCoordinates(30, Math.Tau * cycles * time / Length);
        Complex value = tone * Response(Ula8.Positions[sensor], angleDeg);
        return new Complex32((float)value.Real, (float)value.Imaginary);
    }
}

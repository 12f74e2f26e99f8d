using System.Diagnostics;
using System.Runtime.InteropServices;
using Cnm.Geometry;
using Cnm.IO.Readers;
using Cnm.Kernels;
using MathNet.Numerics;

namespace Cnm.IO.Streaming;

/// <summary>
/// A simulated receiver to try tracking on, which runs in real time and without end. One source sweeps across the
/// view, one stands in its way, and a third comes, fades for a moment, and goes.
/// </summary>
internal sealed class DemoSource(IManifold manifold, CaptureOptions options, bool hasElevation)
{
    public const string Name = "demo";
    public const string DefaultArray = "uca:5:0.4";

    private const double WindowsPerSecond = 25;
    private const string Datatype = "cf32";

    // Each source stands 10 dB over the noise.
    private static readonly double Amplitude = Math.Sqrt(10);

    private readonly SensorArray array = manifold.Array;
    private readonly ComplexMatrix response = new(manifold.Array.Sensors, 1);
    private RandomStream random = new(seed: 1);

    public IEnumerable<StreamWindow> Windows(CancellationToken cancellation)
    {
        CaptureOptions raw = options with
        {
            InterleavedChannels = array.Sensors,
            SampleRateHz = WindowsPerSecond * options.Window,
        };
        long snapshotBytes = RawIq.SnapshotBytes(Datatype, raw);
        using var buffer = new WindowBuffer(snapshotBytes, raw, (data, context) => RawIq.Read(data, Datatype, context));
        for (long number = 0; !cancellation.IsCancellationRequested; number++)
        {
            long begun = Stopwatch.GetTimestamp();
            Simulate(number / WindowsPerSecond, MemoryMarshal.Cast<byte, Complex32>(buffer.Bytes.AsSpan()));
            yield return StreamWindow.InTurn(number, buffer.Capture, buffer.Decode());

            TimeSpan left = TimeSpan.FromSeconds(1 / WindowsPerSecond) - Stopwatch.GetElapsedTime(begun);
            if (left > TimeSpan.Zero)
                cancellation.WaitHandle.WaitOne(left);
        }
    }

    // The script of the demonstration. Each source's place is in half-widths of the view, from its centre.
    private IEnumerable<Direction> SourcesAt(double seconds)
    {
        AngleRange view = array.View;
        double sweep = view.IsFullCircle ? (seconds / 15) - 0.1 : 0.7 * Math.Sin((seconds / 8) - 0.3);
        yield return At(sweep, elevationDeg: 20);
        yield return At(0.25, elevationDeg: 35);
        if ((seconds % 24) is (> 2 and < 9) or (> 9.5 and < 16))
            yield return At(-0.55 + (0.05 * Math.Sin(seconds / 2)), elevationDeg: 50);

        Direction At(double place, double elevationDeg) =>
            new Direction(view.CenterDeg + (place * view.WidthDeg / 2), hasElevation ? elevationDeg : 0);
    }

    private void Simulate(double seconds, Span<Complex32> interleaved)
    {
        foreach (ref Complex32 sample in interleaved)
            sample = (Complex32)random.NextComplexGaussian();

        foreach (Direction source in SourcesAt(seconds).Take(array.Sensors - 1))
        {
            manifold.Steer(SourcePoint.At(source), response[0]);
            for (int first = 0; first < interleaved.Length; first += array.Sensors)
            {
                Complex signal = Amplitude * random.NextComplexGaussian();
                for (int m = 0; m < array.Sensors; m++)
                    interleaved[first + m] += (Complex32)(signal * response[m, 0]);
            }
        }
    }
}

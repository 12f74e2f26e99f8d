using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace Cnm.IO.Model;

/// <summary>Reads a stretch of a recording into single precision, a piece at a time.</summary>
internal static class SceneReader
{
    private const int PieceSamples = 1 << 18;

    // Products of two samples within these bounds, summed over a scene, stay within single precision.
    private const double SmallestUnscaled = 1e-12;
    private const double LargestUnscaled = 1e12;

    public static Snapshots Snapshots(Recording recording, long start, long length)
    {
        int count = SamplesIn(recording, length);
        Complex32[] samples = recording.SceneMemory?.Length == count ? recording.SceneMemory : new Complex32[count];
        double largest = recording.Packed?.Fill(start, samples) ?? Fill(recording, start, samples, exponent: 0);
        bool needsScaling = double.IsFinite(largest) && largest is > 0 and (<= SmallestUnscaled or >= LargestUnscaled);
        if (needsScaling)
            Fill(recording, start, samples, -Math.ILogB(largest));
        return new Snapshots(recording.Sensors, samples);
    }

    public static Snapshots Covariance(Recording recording, int averagedCount)
    {
        var matrix = new Complex[SamplesIn(recording, recording.Length)];
        recording.Read(0, matrix);
        return Cnm.Snapshots.FromCovariance(recording.Sensors, matrix, averagedCount);
    }

    private static int SamplesIn(Recording recording, long length)
    {
        if (length > FileLimits.SceneSamples / recording.Sensors)
            throw new CnmInputException(
                $"{length} snapshots of {recording.Sensors} sensors are too many for one scene. "
                    + "Cut the recording into windows (--window)."
            );
        return (int)length * recording.Sensors;
    }

    /// <summary>Fills the rows with the samples times 2^exponent, and gives the largest part that it stored.</summary>
    private static double Fill(Recording recording, long start, Span<Complex32> rows, int exponent)
    {
        int sensors = recording.Sensors;
        int length = rows.Length / sensors;
        int step = PieceSamples / sensors;
        double largest = 0;
        Complex[] rented = ArrayPool<Complex>.Shared.Rent(Math.Min(PieceSamples, rows.Length));
        for (int done = 0; done < length; done += step)
        {
            int count = Math.Min(step, length - done);
            Span<Complex> piece = rented.AsSpan(0, sensors * count);
            recording.Read(start + done, piece);

            Span<double> parts = MemoryMarshal.Cast<Complex, double>(piece);
            if (exponent != 0)
                TensorPrimitives.ScaleB(parts, exponent, parts);
            largest = Math.Max(largest, Math.Abs(TensorPrimitives.MaxMagnitude(parts)));
            for (int m = 0; m < sensors; m++)
            {
                Span<float> target = MemoryMarshal.Cast<Complex32, float>(rows.Slice((m * length) + done, count));
                Narrow(parts.Slice(2 * m * count, 2 * count), target);
            }
        }

        ArrayPool<Complex>.Shared.Return(rented);
        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Narrow(ReadOnlySpan<double> parts, Span<float> target)
    {
        for (int i = 0; i < parts.Length; i++)
            target[i] = (float)parts[i];
    }
}

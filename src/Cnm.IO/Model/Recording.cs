using System.Buffers;
using System.Runtime.CompilerServices;
using Cnm.IO.Binary;
using MathNet.Numerics;

namespace Cnm.IO.Model;

/// <summary>An unbroken run of snapshots, which is one scene unless it is cut into windows.</summary>
/// <param name="Sensors">The number of channels.</param>
/// <param name="Length">The number of snapshots.</param>
/// <param name="Read">Fills a matrix, one sensor's row after another, with the snapshots from a given one on.</param>
internal sealed record Recording(int Sensors, long Length, ElementReader Read)
{
    private const int ChunkElements = 1 << 16;

    /// <summary>The frequency that the receiver was tuned to, if the file states it for this recording.</summary>
    public double? TunedHz { get; init; }

    /// <summary>Each channel's position in metres, if the file states it.</summary>
    public IReadOnlyList<SensorPosition>? GeometryMetres { get; init; }

    /// <summary>Null for ordinary data.</summary>
    public CalibrationSignal? Calibration { get; init; }

    /// <summary>A faster way to the same samples, where they are stored as a receiver gives them.</summary>
    public PackedIq? Packed { get; init; }

    /// <summary>Memory that each scene of its size overwrites, for a reader that keeps none.</summary>
    public Complex32[]? SceneMemory { get; init; }

    /// <summary>Element (sensor, t) lies at sensor·sensorStride + t·timeStride.</summary>
    public static Recording Strided(
        ElementReader elements,
        long sensors,
        long length,
        long sensorStride,
        long timeStride
    )
    {
        if (sensors is < 1 or > Limits.Sensors)
            throw new CnmInputException(
                $"The capture would have {sensors} sensors, and the most is {Limits.Sensors}. Check its layout."
            );

        int channels = (int)sensors;
        bool isInterleaved = sensorStride == 1 && timeStride == sensors;
        return new Recording(channels, length, isInterleaved ? ReadInterleaved : ReadRows);

        void ReadInterleaved(long start, Span<Complex> rows) => Deinterleave(elements, channels, start, rows);

        void ReadRows(long start, Span<Complex> rows)
        {
            int count = rows.Length / channels;
            int run = timeStride == 1 ? count : 1;
            for (int m = 0; m < channels; m++)
            {
                long first = (m * sensorStride) + (start * timeStride);
                for (int t = 0; t < count; t += run)
                    elements(first + (t * timeStride), rows.Slice((m * count) + t, run));
            }
        }
    }

    /// <summary>One snapshot of every channel after another. An incomplete last one is left out.</summary>
    public static Recording Interleaved(
        ByteRange data,
        SampleType type,
        bool isComplex,
        long channels,
        ReadContext context,
        double? zero = null
    )
    {
        long snapshotBytes = Math.Clamp(channels, 1, int.MaxValue) * type.Bytes * (isComplex ? 2 : 1);
        long spareBytes = data.Length % snapshotBytes;
        if (spareBytes != 0)
            context.Warn(
                "The data ends within a snapshot, so it is cut short or has other channels or another type. "
                    + $"Its last {spareBytes} bytes were left out."
            );

        ElementReader elements = Elements.Packed(data, type, isComplex, zero ?? type.Midpoint);
        Recording recording = Strided(
            elements,
            channels,
            data.Length / snapshotBytes,
            sensorStride: 1,
            timeStride: channels
        );
        return isComplex && zero is null
            ? recording with
            {
                Packed = PackedIq.Interleaved(data, type, recording.Sensors),
            }
            : recording;
    }

    /// <summary>The channels of several recordings side by side, for as long as all of them last.</summary>
    public static Recording Stack(IReadOnlyList<Recording> parts, ReadContext context)
    {
        long shortest = parts.Min(part => part.Length);
        long longest = parts.Max(part => part.Length);
        if (2 * shortest < longest)
            throw new CnmInputException(
                $"The channels hold from {shortest} to {longest} samples, so they are not one recording "
                    + "or one is cut short. Check the files."
            );
        if (shortest < longest)
            context.Warn(
                $"The channels hold from {shortest} to {longest} samples. "
                    + $"The first {shortest} of each were used, which is right only if they began together."
            );

        int sensors = parts.Sum(part => part.Sensors);
        bool allPlaced = parts.All(part => part.GeometryMetres is not null);
        return new Recording(sensors, shortest, ReadParts)
        {
            TunedHz = parts[0].TunedHz,
            GeometryMetres = allPlaced ? [.. parts.SelectMany(part => part.GeometryMetres!)] : null,
            Calibration = parts.Select(part => part.Calibration).FirstOrDefault(signal => signal is not null),
        };

        void ReadParts(long start, Span<Complex> rows)
        {
            int count = rows.Length / sensors;
            foreach (Recording part in parts)
            {
                part.Read(start, rows[..(part.Sensors * count)]);
                rows = rows[(part.Sensors * count)..];
            }
        }
    }

    /// <summary>Only the given channels, in the given order.</summary>
    public Recording Keeping(IReadOnlyList<int> channels)
    {
        Recording kept = Mapped(channels.Count, (all, rows, count) =>
        {
            for (int m = 0; m < channels.Count; m++)
                all.Slice(channels[m] * count, count).CopyTo(rows[(m * count)..]);
        });
        return kept with
        {
            Packed = Packed?.Keeping(channels),
            GeometryMetres = GeometryMetres is { } places ? [.. channels.Select(m => places[m])] : null,
        };
    }

    /// <summary>Real channels that hold I, Q, I, Q and so on, as half as many complex ones.</summary>
    public Recording WithChannelsPaired()
    {
        if (Sensors % 2 != 0)
            throw new CnmInputException($"{Sensors} channels are no pairs of I and Q. Leave the datatype out.");

        Recording paired = Mapped(Sensors / 2, (all, rows, count) =>
        {
            for (int m = 0; m < Sensors / 2; m++)
            {
                ReadOnlySpan<Complex> inPhase = all[(2 * m * count)..];
                ReadOnlySpan<Complex> quadrature = inPhase[count..];
                for (int t = 0; t < count; t++)
                    rows[(m * count) + t] = new Complex(inPhase[t].Real, quadrature[t].Real);
            }
        });
        return paired with { GeometryMetres = null };
    }

    /// <summary>Every sample multiplied by one factor.</summary>
    public Recording Times(Complex factor) => Mapped(Sensors, (all, rows, _) =>
        {
            for (int i = 0; i < rows.Length; i++)
                rows[i] = all[i] * factor;
        });

    private Recording Mapped(int sensors, RowMap map)
    {
        return this with { Sensors = sensors, Read = ReadMapped, Packed = null };

        void ReadMapped(long start, Span<Complex> rows)
        {
            int count = rows.Length / sensors;
            Complex[] rented = ArrayPool<Complex>.Shared.Rent(Sensors * count);
            Span<Complex> all = rented.AsSpan(0, Sensors * count);
            Read(start, all);
            map(all, rows, count);
            ArrayPool<Complex>.Shared.Return(rented);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Deinterleave(ElementReader elements, int sensors, long start, Span<Complex> rows)
    {
        Complex[] block = ArrayPool<Complex>.Shared.Rent(ChunkElements);
        int count = rows.Length / sensors;
        int step = ChunkElements / sensors;
        for (int done = 0; done < count; done += step)
        {
            int length = Math.Min(step, count - done);
            elements((start + done) * sensors, block.AsSpan(0, length * sensors));
            for (int m = 0; m < sensors; m++)
            {
                for (int t = 0; t < length; t++)
                    rows[(m * count) + done + t] = block[(t * sensors) + m];
            }
        }

        ArrayPool<Complex>.Shared.Return(block);
    }

    private delegate void RowMap(ReadOnlySpan<Complex> all, Span<Complex> rows, int count);
}

using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace Cnm.IO.Binary;

/// <summary>
/// Complex samples of the types that receivers give, read straight into single precision. The general readers go
/// through double precision, which costs a stream more than its estimates do.
/// </summary>
/// <param name="Data">The samples.</param>
/// <param name="Type">The type of their parts.</param>
/// <param name="Channels">The stored channels to read, in order.</param>
/// <param name="ChannelStride">The samples between two channels at one time.</param>
/// <param name="TimeStride">The samples between two times of one channel.</param>
internal sealed record PackedIq(ByteRange Data, SampleType Type, int[] Channels, long ChannelStride, int TimeStride)
{
    // A piece stays in the processor's cache between its passes.
    private const int PieceSamples = 1 << 14;

    /// <summary>One snapshot after another; null for a type that single precision may not hold.</summary>
    public static PackedIq? Interleaved(ByteRange data, SampleType type, int channels) =>
        Reads(type) ? new PackedIq(data, type, [.. Enumerable.Range(0, channels)], ChannelStride: 1, channels) : null;

    /// <summary>One channel after another; null for a type that single precision may not hold.</summary>
    public static PackedIq? InRows(ByteRange data, SampleType type, int channels, long length) =>
        Reads(type) ? new PackedIq(data, type, [.. Enumerable.Range(0, channels)], length, TimeStride: 1) : null;

    public PackedIq Keeping(IReadOnlyList<int> channels) =>
        this with
        {
            Channels = [.. channels.Select(channel => Channels[channel])],
        };

    /// <summary>Fills one channel's row after another from a given snapshot on, and gives the largest part.</summary>
    public double Fill(long start, Span<Complex32> rows) =>
        TimeStride == 1 ? FillFromRows(start, rows) : FillFromSnapshots(start, rows);

    private static bool Reads(SampleType type) =>
        type
            is { BigEndian: false }
                and ({ Kind: 'f', Bytes: 4 } or { Kind: 'i', Bytes: 1 or 2 } or { Kind: 'u', Bytes: 1 });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(ReadOnlySpan<Complex32> interleaved, int stride, Span<Complex32> row)
    {
        ReadOnlySpan<ulong> from = MemoryMarshal.Cast<Complex32, ulong>(interleaved);
        Span<ulong> to = MemoryMarshal.Cast<Complex32, ulong>(row);
        for (int t = 0; t < to.Length; t++)
            to[t] = from[t * stride];
    }

    // Without its sign, a float's bits are in the order of its magnitude, with NaN above all.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float LargestPart(ReadOnlySpan<Complex32> samples)
    {
        ReadOnlySpan<int> bits = MemoryMarshal.Cast<Complex32, int>(samples);
        ReadOnlySpan<Vector<int>> vectors = MemoryMarshal.Cast<int, Vector<int>>(bits);
        var withoutSign = new Vector<int>(int.MaxValue);
        Vector<int> lanes = Vector<int>.Zero;
        foreach (Vector<int> vector in vectors)
            lanes = Vector.Max(lanes, vector & withoutSign);

        int largest = 0;
        for (int lane = 0; lane < Vector<int>.Count; lane++)
            largest = Math.Max(largest, lanes[lane]);
        foreach (int part in bits[(vectors.Length * Vector<int>.Count)..])
            largest = Math.Max(largest, part & int.MaxValue);
        return BitConverter.Int32BitsToSingle(largest);
    }

    private float FillFromRows(long start, Span<Complex32> rows)
    {
        int length = rows.Length / Channels.Length;
        float largest = 0;
        for (int m = 0; m < Channels.Length; m++)
        {
            for (int done = 0; done < length; done += PieceSamples)
            {
                Span<Complex32> piece = rows.Slice((m * length) + done, Math.Min(PieceSamples, length - done));
                Read((Channels[m] * ChannelStride) + start + done, piece);
                largest = Math.Max(largest, LargestPart(piece));
            }
        }

        return largest;
    }

    private float FillFromSnapshots(long start, Span<Complex32> rows)
    {
        int length = rows.Length / Channels.Length;
        int step = PieceSamples / TimeStride;
        float largest = 0;
        Complex32[] piece = ArrayPool<Complex32>.Shared.Rent(PieceSamples);
        for (int done = 0; done < length; done += step)
        {
            int count = Math.Min(step, length - done);
            Read((start + done) * TimeStride, piece.AsSpan(0, count * TimeStride));
            for (int m = 0; m < Channels.Length; m++)
            {
                Span<Complex32> row = rows.Slice((m * length) + done, count);
                Gather(piece.AsSpan(Channels[m]), TimeStride, row);
                largest = Math.Max(largest, LargestPart(row));
            }
        }

        ArrayPool<Complex32>.Shared.Return(piece);
        return largest;
    }

    private void Read(long first, Span<Complex32> samples)
    {
        long offset = 2 * first * Type.Bytes;
        if (Type.Kind == 'f')
        {
            Data.Read(offset, MemoryMarshal.AsBytes(samples));
            return;
        }

        Span<float> parts = MemoryMarshal.Cast<Complex32, float>(samples);
        byte[] rented = ArrayPool<byte>.Shared.Rent(parts.Length * Type.Bytes);
        Span<byte> stored = rented.AsSpan(0, parts.Length * Type.Bytes);
        Data.Read(offset, stored);
        if (Type.Bytes == sizeof(short))
            TensorPrimitives.ConvertTruncating<short, float>(MemoryMarshal.Cast<byte, short>(stored), parts);
        else if (Type.Kind == 'i')
            TensorPrimitives.ConvertTruncating<sbyte, float>(MemoryMarshal.Cast<byte, sbyte>(stored), parts);
        else
            TensorPrimitives.ConvertTruncating<byte, float>(stored, parts);
        ArrayPool<byte>.Shared.Return(rented);

        if (Type.Midpoint != 0)
            TensorPrimitives.Subtract(parts, (float)Type.Midpoint, parts);
    }
}

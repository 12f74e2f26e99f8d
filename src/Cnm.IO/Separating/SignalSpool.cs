using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace Cnm.IO.Separating;

/// <summary>A stretch of the separated signals.</summary>
/// <param name="Scene">The scene that it belongs to. A scene's pieces follow each other.</param>
/// <param name="Length">Its samples on each channel.</param>
/// <param name="TunedHz">The frequency that the receiver was tuned to, if that is known.</param>
/// <param name="Channels">Each channel's samples. A silent one is empty, or missing at the end.</param>
internal sealed record SignalPiece(long Scene, int Length, double? TunedHz, ReadOnlyMemory<Complex32>[] Channels);

/// <summary>
/// Holds the signals in a temporary file, since an output's header and layout depend on how many sources the whole
/// recording turns out to have.
/// </summary>
internal sealed class SignalSpool(string folder) : IDisposable
{
    private const int BufferBytes = 1 << 16;

    private readonly FileStream file = new(
        Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp"),
        FileMode.CreateNew,
        FileAccess.ReadWrite,
        FileShare.None,
        BufferBytes,
        FileOptions.DeleteOnClose
    );

    public int Channels { get; private set; }

    public long Scenes { get; private set; }

    /// <summary>The samples on each channel, over all scenes.</summary>
    public long Length { get; private set; }

    /// <summary>The largest magnitude of any real or imaginary part.</summary>
    public float Peak { get; private set; }

    public void Add(SignalPiece piece)
    {
        Channels = Math.Max(Channels, piece.Channels.Length);
        Scenes = piece.Scene + 1;
        Length += piece.Length;
        Write(new Header(piece.Scene, piece.TunedHz ?? double.NaN, piece.Length, piece.Channels.Length));
        foreach (ReadOnlyMemory<Complex32> channel in piece.Channels)
        {
            Write(channel.Length);
            file.Write(MemoryMarshal.AsBytes(channel.Span));
            if (!channel.IsEmpty)
                Peak = Math.Max(
                    Peak,
                    Math.Abs(TensorPrimitives.MaxMagnitude(MemoryMarshal.Cast<Complex32, float>(channel.Span)))
                );
        }
    }

    /// <summary>The pieces in their order, each with so many channels and with zeros on the silent ones.</summary>
    public IEnumerable<SignalPiece> Pieces(int channels)
    {
        file.Position = 0;
        while (file.Position < file.Length)
        {
            var header = Read<Header>();
            var signals = new ReadOnlyMemory<Complex32>[channels];
            for (int channel = 0; channel < channels; channel++)
            {
                var samples = new Complex32[header.Length];
                int stored = channel < header.Channels ? Read<int>() : 0;
                file.ReadExactly(MemoryMarshal.AsBytes(samples.AsSpan(0, stored)));
                signals[channel] = samples;
            }

            double? tunedHz = double.IsNaN(header.TunedHz) ? null : header.TunedHz;
            yield return new SignalPiece(header.Scene, header.Length, tunedHz, signals);
        }
    }

    public void Dispose() => file.Dispose();

    private void Write<T>(T value)
        where T : unmanaged => file.Write(MemoryMarshal.AsBytes([value]));

    private T Read<T>()
        where T : unmanaged
    {
        Span<T> value = stackalloc T[1];
        file.ReadExactly(MemoryMarshal.AsBytes(value));
        return value[0];
    }

    private readonly record struct Header(long Scene, double TunedHz, int Length, int Channels);
}

using System.Runtime.InteropServices;
using System.Text;
using MathNet.Numerics;

namespace Cnm.IO.Separating;

/// <summary>A WAVE file of 32-bit floating point with a channel for each source: RIFF, or RF64 beyond 4 GB.</summary>
internal sealed class WavSignals(string path, double sampleRateHz) : SignalFile
{
    private const short FloatTag = 3;
    private const int ChunkHeaderBytes = 8;
    private const int FormatBytes = 18;
    private const int LongLengthsBytes = 28;

    public override IReadOnlyList<string> Paths => [path];

    public override bool JoinsScenes => true;

    public override void Write(SignalSpool signals) => AtomicFile.Write(path, stream => Write(signals, stream));

    internal static void WriteHeader(Stream stream, int channels, int rateHz, long frames)
    {
        int frameBytes = channels * sizeof(float);
        long dataBytes = frames * frameBytes;
        long riffBytes = "WAVE"u8.Length + (3 * ChunkHeaderBytes) + FormatBytes + sizeof(uint) + dataBytes;
        bool isLong = riffBytes >= uint.MaxValue;

        using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        writer.Write(isLong ? "RF64"u8 : "RIFF"u8);
        writer.Write(Short(riffBytes));
        writer.Write("WAVE"u8);
        if (isLong)
        {
            writer.Write("ds64"u8);
            writer.Write(LongLengthsBytes);
            writer.Write(riffBytes + ChunkHeaderBytes + LongLengthsBytes);
            writer.Write(dataBytes);
            writer.Write(frames);
            writer.Write(0); // No other chunk is long.
        }

        writer.Write("fmt "u8);
        writer.Write(FormatBytes);
        writer.Write(FloatTag);
        writer.Write((short)channels);
        writer.Write(rateHz);
        writer.Write(rateHz * frameBytes);
        writer.Write((short)frameBytes);
        writer.Write((short)(8 * sizeof(float)));
        writer.Write((short)0); // The format has no extension.
        writer.Write("fact"u8);
        writer.Write(sizeof(uint));
        writer.Write(Short(frames));
        writer.Write("data"u8);
        writer.Write(Short(dataBytes));

        uint Short(long length) => isLong ? uint.MaxValue : (uint)length;
    }

    private void Write(SignalSpool signals, Stream stream)
    {
        // Players clip beyond ±1, and a power of two loses nothing.
        float scale = signals.Peak > 1 ? MathF.ScaleB(1, -MathF.ILogB(signals.Peak) - 1) : 1;
        int channels = Math.Max(signals.Channels, 1);
        WriteHeader(stream, channels, (int)Math.Max(Math.Round(sampleRateHz), 1), signals.Length);
        foreach (SignalPiece piece in signals.Pieces(channels))
        {
            var frames = new float[piece.Length * channels];
            for (int channel = 0; channel < channels; channel++)
            {
                ReadOnlySpan<Complex32> samples = piece.Channels[channel].Span;
                for (int t = 0; t < samples.Length; t++)
                    frames[(t * channels) + channel] = scale * samples[t].Real;
            }

            stream.Write(MemoryMarshal.AsBytes<float>(frames));
        }
    }
}

using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace Cnm.IO.Separating;

/// <summary>A NumPy array of (scenes, sources, snapshots): complex64, or float32 for sound.</summary>
internal sealed class NpySignals(string path, bool isReal) : SignalFile
{
    private long? sceneLength;

    public override IReadOnlyList<string> Paths => [path];

    public override bool JoinsScenes => false;

    private int SampleBytes => isReal ? sizeof(float) : 2 * sizeof(float);

    public override void CheckScene(long length)
    {
        sceneLength ??= length;
        if (length != sceneLength)
        {
            throw new CnmInputException(
                $"An .npy holds scenes of one length, and these have {sceneLength} and {length} snapshots. "
                    + "Write SigMF, or cut them alike with --window."
            );
        }
    }

    public override void Write(SignalSpool signals) => AtomicFile.Write(path, stream => Write(signals, stream));

    private void Write(SignalSpool signals, Stream stream)
    {
        long length = signals.Length / signals.Scenes;
        Npy.WriteHeader(stream, isReal ? "<f4" : "<c8", signals.Scenes, signals.Channels, length);
        long dataOffset = stream.Position;
        long written = 0;
        foreach (SignalPiece piece in signals.Pieces(signals.Channels))
        {
            for (int channel = 0; channel < signals.Channels; channel++)
            {
                long row = (piece.Scene * signals.Channels) + channel;
                stream.Position = dataOffset + (((row * length) + (written % length)) * SampleBytes);
                stream.Write(BytesOf(piece.Channels[channel]));
            }

            written += piece.Length;
        }
    }

    private ReadOnlySpan<byte> BytesOf(ReadOnlyMemory<Complex32> samples) =>
        isReal
            ? MemoryMarshal.AsBytes<float>(Array.ConvertAll(samples.ToArray(), sample => sample.Real))
            : MemoryMarshal.AsBytes(samples.Span);
}

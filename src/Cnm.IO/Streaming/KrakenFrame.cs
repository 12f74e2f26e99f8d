using Cnm.IO.Readers;

namespace Cnm.IO.Streaming;

/// <summary>The memory for one of Heimdall's frames, which is read into again and again.</summary>
internal sealed class KrakenFrame
{
    // The firmware's usual frame of five channels takes 40 MiB.
    private const long MaxDataBytes = 1L << 30;

    private byte[] data = [];

    public KrakenHeader Header { get; } = new(new byte[KrakenHeader.Size]);

    /// <summary>One channel's samples after another.</summary>
    public ReadOnlySpan<byte> Data => data.AsSpan(0, (int)Header.DataBytes);

    /// <summary>How many frames arrived before it, those that were then thrown away included.</summary>
    public long Serial { get; set; }

    /// <summary>How often the connection had been made again when it arrived.</summary>
    public int Reconnections { get; set; }

    /// <summary>The frames of a file or a pipe, whose first bytes have been read. Each overwrites the last.</summary>
    public static IEnumerable<KrakenFrame> AllOf(Stream stream, byte[] head, Action<string> notify)
    {
        var frame = new KrakenFrame();
        while (head.Length > 0)
        {
            if (!Formats.Guard(name: null, () => frame.TryRead(stream, head)))
            {
                notify("The last frame is cut short, and was left out.");
                yield break;
            }

            yield return frame;
            frame.Serial++;
            int first = stream.ReadByte();
            head = first < 0 ? [] : [(byte)first];
        }
    }

    /// <summary>Reads a frame, of which some bytes may be in hand. False if the stream ends first.</summary>
    /// <exception cref="InvalidDataException">What came is no frame.</exception>
    public bool TryRead(Stream stream, ReadOnlySpan<byte> head = default)
    {
        head.CopyTo(Header.Bytes);
        if (!TryFill(stream, Header.Bytes.AsSpan(head.Length)))
            return false;
        if (!KrakenHeader.Matches(Header.Bytes))
            throw new InvalidDataException("A frame lacks its sync word.");
        if ((double)Header.Channels * Header.Samples > MaxDataBytes || Header.DataBytes > MaxDataBytes)
            throw new InvalidDataException($"A frame claims {Header.Channels} channels of {Header.Samples} samples.");

        if (data.Length < Header.DataBytes)
            data = GC.AllocateUninitializedArray<byte>((int)Header.DataBytes);
        return TryFill(stream, data.AsSpan(0, (int)Header.DataBytes));
    }

    private static bool TryFill(Stream stream, Span<byte> bytes) =>
        stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length;
}

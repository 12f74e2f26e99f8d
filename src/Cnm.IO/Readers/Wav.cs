using System.Text;
using Cnm.IO.Binary;
using Cnm.IO.Model;

namespace Cnm.IO.Readers;

/// <summary>WAVE files in RIFF, RIFX or RF64: integer or floating-point samples, plain or extensible.</summary>
internal static class Wav
{
    public const int FileHeaderBytes = 12;

    private const int ChunkHeaderBytes = 8;

    // A recorder that streams, or was stopped, leaves a length of zero or one from here up.
    private const long PlaceholderLength = 0x7FFF0000;

    private const int PcmTag = 1;
    private const int FloatTag = 3;
    private const int ExtensibleTag = 0xFFFE;

    // Offsets in the format chunk, and of the samples' length in RF64's ds64 chunk.
    private const int ChannelsAt = 2;
    private const int RateAt = 4;
    private const int FrameBytesAt = 12;
    private const int BitsAt = 14;
    private const int SubformatAt = 24;
    private const int LongLengthAt = 8;

    // Samples of one byte are unsigned.
    private const int ByteZero = 128;

    public static bool Matches(ReadOnlySpan<byte> head) =>
        head.Length >= FileHeaderBytes
        && head[ChunkHeaderBytes..].StartsWith("WAVE"u8)
        && (head.StartsWith("RIFF"u8) || head.StartsWith("RIFX"u8) || head.StartsWith("RF64"u8));

    public static FileContent Read(ByteRange file, ReadContext context)
    {
        bool bigEndian = IdOf(file) == "RIFX";
        ByteRange? format = null;
        long? longLength = null;
        ByteRange rest = file.Slice(FileHeaderBytes);
        for (int count = 1; IdOf(rest) != "data"; count++)
        {
            FileLimits.CheckVariables(count);
            ByteRange body = rest.Slice(ChunkHeaderBytes, rest.UInt32(4, bigEndian));
            if (IdOf(rest) == "fmt ")
                format = body;
            if (IdOf(rest) == "ds64")
                longLength = BinaryPrimitives.ReadInt64LittleEndian(body.Read(LongLengthAt, sizeof(long)));
            rest = rest.Slice(ChunkHeaderBytes + body.Length + (body.Length % 2));
        }

        if (format is null)
            throw new InvalidDataException("Its samples come before their format.");
        long length = longLength ?? StatedOrAll(rest.UInt32(4, bigEndian), rest.Length - ChunkHeaderBytes);
        return Describe(format.Value, rest.Slice(ChunkHeaderBytes, length), bigEndian, context);
    }

    /// <summary>Reads a stream from just after its first <see cref="FileHeaderBytes"/> up to its samples.</summary>
    /// <returns>The bytes of one snapshot, and a reader for any run of snapshots.</returns>
    public static (int SnapshotBytes, Func<ByteRange, ReadContext, FileContent> Read) ReadHeader(
        Stream stream,
        ReadOnlySpan<byte> head
    )
    {
        bool bigEndian = head.StartsWith("RIFX"u8);
        ByteRange? format = null;
        ByteRange header = Take(stream, ChunkHeaderBytes);
        for (int count = 1; IdOf(header) != "data"; count++)
        {
            FileLimits.CheckVariables(count);
            long length = header.UInt32(4, bigEndian);
            ByteRange body = Take(stream, length + (length % 2));
            if (IdOf(header) == "fmt ")
                format = body;
            header = Take(stream, ChunkHeaderBytes);
        }

        // A recorder that streams cannot know its length, so the one that it states is not used.
        ByteRange found = format ?? throw new InvalidDataException("Its samples come before their format.");
        return (Short(found, FrameBytesAt, bigEndian), (data, context) => Describe(found, data, bigEndian, context));
    }

    private static ByteRange Take(Stream stream, long length)
    {
        if (length > FileLimits.HeaderBytes)
            throw new InvalidDataException($"Its header has a part of {length} bytes.");
        var bytes = new byte[length];
        stream.ReadExactly(bytes);
        return ByteRange.Of(new MemoryStream(bytes));
    }

    private static int Short(ByteRange format, int at, bool bigEndian)
    {
        byte[] field = format.Read(at, sizeof(ushort));
        return bigEndian ? BinaryPrimitives.ReadUInt16BigEndian(field) : BinaryPrimitives.ReadUInt16LittleEndian(field);
    }

    private static string IdOf(ByteRange chunk) => Encoding.Latin1.GetString(chunk.Read(0, 4));

    private static long StatedOrAll(long stated, long available) =>
        stated switch
        {
            0 => available,
            >= PlaceholderLength => Math.Min(stated, available),
            _ => stated,
        };

    private static FileContent Describe(ByteRange format, ByteRange data, bool bigEndian, ReadContext context)
    {
        int tag = Short(0) == ExtensibleTag ? (int)format.UInt32(SubformatAt, bigEndian) : Short(0);
        int channels = Short(ChannelsAt);
        uint rate = format.UInt32(RateAt, bigEndian);
        int bytes = Short(FrameBytesAt) / Math.Max(channels, 1);
        char integerKind = bytes == 1 ? 'u' : 'i';
        var type = new SampleType(tag == FloatTag ? 'f' : integerKind, bytes, bigEndian);
        if (tag is not (PcmTag or FloatTag) || !type.IsKnown || rate == 0 || bytes * channels != Short(FrameBytesAt))
            throw new CnmInputException(
                $"The WAV file's encoding (format {tag}, {Short(BitsAt)} bits) cannot be read. "
                    + "Save it as PCM or floating point."
            );

        var recording = Recording.Interleaved(
            data,
            type,
            isComplex: false,
            channels,
            context,
            zero: bytes == 1 ? ByteZero : 0
        );
        return new FileContent
        {
            Recordings = [recording],
            SampleRateHz = rate,
            Kind = SampleKind.Audio,
        };

        int Short(int at) => Wav.Short(format, at, bigEndian);
    }
}

using Cnm.IO.Binary;
using Cnm.IO.Model;

namespace Cnm.IO.Readers;

/// <summary>The fields of Heimdall's <c>iq_header_struct</c> at their offsets. Those of 64 bits are aligned.</summary>
internal readonly record struct KrakenHeader(byte[] Bytes)
{
    public const int Size = 1024;
    public const string OverdrivenWarning = "The receiver reports that a channel clipped. Lower its gain.";

    private const uint SyncWord = 0x2BF7B95A;

    public uint Channels => Word(28);

    public double? TunedHz => Hertz(40);

    public double? SampleRateHz => Hertz(56);

    public uint Samples => Word(64);

    /// <summary>Counts every frame that the receiver has made, those that it could not deliver too.</summary>
    public uint Index => Word(84);

    public bool IsOverdriven => Word(104) != 0;

    public long DataBytes => NumericArray.CountOf([Channels, Samples, 2L * BitDepth / 8]);

    public SampleType SampleType =>
        BitDepth switch
        {
            32 => new SampleType('f', 4),
            8 => new SampleType('u', 1),
            _ => throw new InvalidDataException($"A frame has {BitDepth}-bit samples."),
        };

    /// <summary>The other frames hold the calibration noise source, or nothing.</summary>
    public bool IsData => FrameType == 0 && NoiseSourceState == 0;

    public bool IsSynchronised => DelaySyncFlag != 0 && PhaseSyncFlag != 0;

    private uint FrameType => Word(4);

    private uint BitDepth => Word(100);

    private uint DelaySyncFlag => Word(236);

    private uint PhaseSyncFlag => Word(240);

    private uint NoiseSourceState => Word(248);

    public static bool Matches(ReadOnlySpan<byte> head) =>
        head.Length >= sizeof(uint) && BinaryPrimitives.ReadUInt32LittleEndian(head) == SyncWord;

    /// <summary>Whether two frames' samples may stand in one window.</summary>
    public bool HasSettingsOf(KrakenHeader other) =>
        Channels == other.Channels
        && BitDepth == other.BitDepth
        && TunedHz == other.TunedHz
        && SampleRateHz == other.SampleRateHz;

    private uint Word(int at) => BinaryPrimitives.ReadUInt32LittleEndian(Bytes.AsSpan(at));

    private double? Hertz(int at)
    {
        ulong hertz = BinaryPrimitives.ReadUInt64LittleEndian(Bytes.AsSpan(at));
        return hertz > 0 ? hertz : null;
    }
}

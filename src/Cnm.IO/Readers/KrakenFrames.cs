using Cnm.IO.Binary;
using Cnm.IO.Model;

namespace Cnm.IO.Readers;

/// <summary>
/// The IQ frames of a KrakenSDR's Heimdall firmware: a 1,024-byte header, then each channel's samples in turn. A data
/// frame is a scene.
/// </summary>
internal static class KrakenFrames
{
    public static bool Matches(ReadOnlySpan<byte> head) => KrakenHeader.Matches(head);

    public static FileContent Read(ByteRange file, ReadContext context)
    {
        var frames = new List<Recording>();
        var rates = new HashSet<double?>();
        while (file.Length > 0)
        {
            var header = new KrakenHeader(file.Head(KrakenHeader.Size));
            long bytes = file.Length < KrakenHeader.Size ? 0 : header.DataBytes;
            if (KrakenHeader.Size + bytes > file.Length && frames.Count > 0)
            {
                context.Warn("The last frame is cut short, and was left out.");
                break;
            }

            ByteRange data = file.Slice(KrakenHeader.Size, bytes);
            file = file.Slice(KrakenHeader.Size + bytes);
            if (!Matches(header.Bytes))
                throw new InvalidDataException("A frame lacks its sync word.");
            if (!header.IsData || bytes == 0)
                continue;

            frames.Add(ReadFrame(header, data, context));
            rates.Add(header.SampleRateHz);
        }

        if (frames.Count == 0)
            throw new CnmInputException(
                "The file has only calibration or dummy frames. Record again once the receiver has synchronised."
            );
        if (rates.Count > 1 || frames.Any(frame => frame.Sensors != frames[0].Sensors))
            throw new CnmInputException(
                "The frames differ in sample rate or channels. Split the file where they change."
            );

        return new FileContent
        {
            Recordings = frames,
            FrequencyHz = frames.All(frame => frame.TunedHz == frames[0].TunedHz) ? frames[0].TunedHz : null,
            SampleRateHz = rates.Single(),
        };
    }

    /// <summary>A frame's samples, or some of them in the same layout: one channel's after another.</summary>
    public static Recording Samples(KrakenHeader header, ByteRange data, long length)
    {
        SampleType type = header.SampleType;
        ElementReader samples = Elements.Packed(data, type, isComplex: true, type.Midpoint);
        var frame = Recording.Strided(samples, header.Channels, length, sensorStride: length, timeStride: 1);
        return frame with { TunedHz = header.TunedHz, Packed = PackedIq.InRows(data, type, frame.Sensors, length) };
    }

    private static Recording ReadFrame(KrakenHeader header, ByteRange data, ReadContext context)
    {
        if (!header.IsSynchronised)
            context.Warn(
                "Some frames were recorded before the channels were synchronised, so their angles may be wrong."
            );
        if (header.IsOverdriven)
            context.Warn(KrakenHeader.OverdrivenWarning);
        return Samples(header, data, header.Samples);
    }
}

using System.Runtime.InteropServices;
using System.Text.Json;
using MathNet.Numerics;

namespace Cnm.IO.Separating;

/// <summary>A SigMF recording of cf32_le with a channel for each source, and a segment for each tuning.</summary>
internal sealed class SigMfSignals(string path, double? sampleRateHz) : SignalFile
{
    public const string MetaExtension = ".sigmf-meta";
    public const string DataExtension = ".sigmf-data";

    private readonly string metaPath = Path.ChangeExtension(path, MetaExtension);
    private readonly string dataPath = Path.ChangeExtension(path, DataExtension);

    public override IReadOnlyList<string> Paths => [metaPath, dataPath];

    public override bool JoinsScenes => true;

    public override void Write(SignalSpool signals)
    {
        int channels = Math.Max(signals.Channels, 1);
        List<Segment> segments = [];
        AtomicFile.Write(dataPath, stream =>
        {
            WriteSamples(signals.Pieces(channels), stream, segments);

            // Two files cannot be replaced at once, and old metadata must never describe the new samples.
            File.Delete(metaPath);
        });
        AtomicFile.Write(metaPath, stream => WriteMetadata(channels, segments, stream));
    }

    private static void WriteSamples(IEnumerable<SignalPiece> pieces, Stream stream, List<Segment> segments)
    {
        long start = 0;
        foreach (SignalPiece piece in pieces)
        {
            if (segments.Count == 0 || segments[^1].TunedHz != piece.TunedHz)
                segments.Add(new Segment(start, piece.TunedHz));

            int channels = piece.Channels.Length;
            var snapshots = new Complex32[piece.Length * channels];
            for (int channel = 0; channel < channels; channel++)
            {
                ReadOnlySpan<Complex32> samples = piece.Channels[channel].Span;
                for (int t = 0; t < samples.Length; t++)
                    snapshots[(t * channels) + channel] = samples[t];
            }

            stream.Write(MemoryMarshal.AsBytes<Complex32>(snapshots));
            start += piece.Length;
        }
    }

    private void WriteMetadata(int channels, List<Segment> segments, Stream stream)
    {
        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true });
        json.WriteStartObject();
        json.WriteStartObject("global");
        json.WriteString("core:datatype", "cf32_le");
        json.WriteString("core:version", "1.2.0");
        json.WriteNumber("core:num_channels", channels);
        if (sampleRateHz is { } rateHz)
            json.WriteNumber("core:sample_rate", rateHz);
        json.WriteString("core:description", "Sources that were separated by their directions, one on each channel.");
        json.WriteEndObject();

        json.WriteStartArray("captures");
        foreach (Segment segment in segments)
        {
            json.WriteStartObject();
            json.WriteNumber("core:sample_start", segment.Start);
            if (segment.TunedHz is { } tunedHz)
                json.WriteNumber("core:frequency", tunedHz);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStartArray("annotations");
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private sealed record Segment(long Start, double? TunedHz);
}

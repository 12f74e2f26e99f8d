using System.Globalization;
using System.Text.RegularExpressions;
using Cnm.IO.Binary;
using Cnm.IO.Model;

namespace Cnm.IO.Readers;

/// <summary>Samples with no header, as GNU Radio, rtl_sdr, arecord and most drivers write them.</summary>
internal static partial class RawIq
{
    /// <summary>Whether the datatype says only that a file's real channels are I, Q, I, Q and so on.</summary>
    public static bool MeansPairs(string? datatype) =>
        "iq".Equals(datatype?.Trim(), StringComparison.OrdinalIgnoreCase);

    /// <summary>The datatype that the user or a file's extension names; null if the file is not raw.</summary>
    public static string? DatatypeOf(string extension, CaptureOptions options)
    {
        if (options.Datatype is not null && !MeansPairs(options.Datatype))
            return options.Datatype;
        return extension switch
        {
            ".cf32" or ".fc32" or ".cfile" => "cf32",
            ".cf64" or ".fc64" => "cf64",
            ".ci16" or ".cs16" or ".sc16" => "ci16",
            ".ci8" or ".cs8" or ".sc8" => "ci8",
            ".cu8" => "cu8",
            _ => null,
        };
    }

    /// <summary>Reads SigMF's names, such as <c>cf32_le</c>. With no byte order it is little-endian.</summary>
    public static (SampleType Type, bool IsComplex) Parse(string datatype)
    {
        Match name = DatatypeName().Match(datatype.Trim().ToLowerInvariant());
        if (name.Success)
        {
            int bytes = int.Parse(name.Groups["bits"].ValueSpan, CultureInfo.InvariantCulture) / 8;
            var type = new SampleType(name.Groups["kind"].Value[0], bytes, name.Groups["order"].Value == "be");
            if (type.IsKnown)
                return (type, name.Groups["field"].Value == "c");
        }

        throw new CnmInputException(
            $"There is no datatype '{datatype}'. Use a name such as cf32, ci16, ci8, cu8 or cf64_be, "
                + "or for real samples ri16, ri24 or rf32."
        );
    }

    public static FileContent Read(ByteRange file, string datatype, ReadContext context)
    {
        (SampleType type, bool isComplex) = Parse(datatype);
        int channels = context.IsPerSensor ? 1 : ChannelsIn(context.Options);
        return new FileContent
        {
            Recordings = [Recording.Interleaved(file, type, isComplex, channels, context)],
            Kind = isComplex ? SampleKind.Iq : SampleKind.Real,
        };
    }

    /// <summary>The bytes of one snapshot of all the interleaved channels.</summary>
    public static long SnapshotBytes(string datatype, CaptureOptions options)
    {
        (SampleType type, bool isComplex) = Parse(datatype);
        return (long)ChannelsIn(options) * type.Bytes * (isComplex ? 2 : 1);
    }

    private static int ChannelsIn(CaptureOptions options)
    {
        if (options.StoredChannels is { } stored)
            return stored;
        if (options.Channels is null)
            throw new CnmInputException(
                "Raw samples do not say how many channels they interleave. "
                    + "Give the array, or read one file per sensor (--per-sensor)."
            );

        // Even a list of all channels from zero may be only the first few.
        throw new CnmInputException(
            "Raw samples do not say how many channels they interleave, and --channels may take only some. "
                + "Give their number with --interleaved N."
        );
    }

    [GeneratedRegex("^(?<field>[cr])(?<kind>[fiu])(?<bits>8|16|24|32|64)(_(?<order>le|be))?$")]
    private static partial Regex DatatypeName();
}

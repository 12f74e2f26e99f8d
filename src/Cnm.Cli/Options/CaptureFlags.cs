using System.CommandLine;
using Cnm.IO;
using Cnm.IO.Selection;

namespace Cnm.Cli.Options;

/// <summary>
/// The flags that say how to read a capture file, and what to select from it. The command has the
/// <see cref="ArrayOptions"/> too.
/// </summary>
internal sealed class CaptureFlags
{
    private readonly Option<string?> layout = CommonOptions.Text(
        "--layout",
        "ORDER",
        "sensors-snapshots, snapshots-sensors, sensors-snapshots-scenes or covariance. Default: from the shape."
    );

    private readonly Option<string?> variable = CommonOptions.Text(
        "--variable",
        "NAME",
        "The variable that holds the capture."
    );

    private readonly Option<string?> datatype = CommonOptions.Text(
        "--datatype",
        "TYPE",
        "Reads raw samples: cf32, ci16, cu8, ri16, …; iq pairs a WAV's channels. Default: from the extension."
    );

    private readonly Option<int?> snapshots = CommonOptions.Positive<int>(
        "--snapshots",
        "T",
        "How many snapshots a covariance averages. Default: 100."
    );

    private readonly Option<bool> conjugate = new("--conjugate")
    {
        Description = "The data is in the opposite sign convention.",
    };

    private readonly Option<string?> channels = CommonOptions.Text(
        "--channels",
        "LIST",
        "The channels to use, in the array's order and counted from 0: 1,2,3,4 or 0:14. Default: all."
    );

    private readonly Option<int?> interleaved = CommonOptions.Positive<int>(
        "--interleaved",
        "N",
        "How many channels raw samples interleave. Default: as many as the array has sensors."
    );

    private readonly Option<string?> band = CommonOptions.Text(
        "--band",
        "LOW:HIGH",
        "The frequencies to use in Hz: absolute, or from the tuned frequency, as --band=-5e3:5e3. "
            + "Default: all, or for audio 300 Hz up to 6 kHz, and less on a wide array."
    );

    private readonly Option<double?> rate = CommonOptions.Positive<double>(
        "--rate",
        "HZ",
        "The sample rate of a file that states none."
    );

    private readonly Option<string?> reference = CommonOptions.Text(
        "--reference",
        "FILE",
        "A capture of one signal through a splitter, which shows each receiver's gain and phase. "
            + "A quoted pattern names one file for each sensor."
    );

    private readonly Option<double?> referenceBearing = new("--reference-bearing")
    {
        HelpName = "DEG",
        Description = "The reference's signal came through the air from this bearing.",
    };

    public CaptureFlags(Command command)
    {
        command.AddAll(layout, variable, datatype, snapshots, conjugate);
        command.AddAll(channels, interleaved, band, rate, reference, referenceBearing);
    }

    /// <summary>Reads the flags, and measures the reference if there is one.</summary>
    /// <param name="line">The command line.</param>
    /// <param name="sensors">How many sensors the array or the model has, if there is either.</param>
    /// <param name="modelArray">The array to assume where none is given.</param>
    public CaptureOptions Read(ParseResult line, int? sensors, SensorArray? modelArray = null)
    {
        string? order = line.GetValue(layout);
        string? channelList = line.GetValue(channels);
        string? edges = line.GetValue(band);
        bool selectsByFrequency = edges is not null || line.GetValue(rate) is not null;
        var options = new CaptureOptions
        {
            Sensors = sensors,
            Layout = order is null ? CaptureLayout.Auto : Names.Parse<CaptureLayout>(order, "layout"),
            Variable = line.GetValue(variable),
            Datatype = line.GetValue(datatype),
            CovarianceSnapshots = line.GetValue(snapshots) ?? new CaptureOptions().CovarianceSnapshots,
            Conjugate = line.GetValue(conjugate),
            Channels = channelList is null ? null : ChannelList.Parse(channelList),
            InterleavedChannels = line.GetValue(interleaved),
            BandHz = edges is null ? (Interval?)null : Interval.Parse(edges),
            SampleRateHz = line.GetValue(rate),
            TunedFrequencyHz = selectsByFrequency ? ArrayOptions.FrequencyOn(line) : null,
        };
        return options with { Reference = MeasureReference(line, options, modelArray) };
    }

    private ReceiverGains? MeasureReference(ParseResult line, CaptureOptions options, SensorArray? modelArray)
    {
        double? bearingDeg = line.GetValue(referenceBearing);
        if (line.GetValue(reference) is not { } pattern)
        {
            if (bearingDeg is not null)
                throw new CnmInputException(
                    "--reference-bearing describes a reference. Name it with --reference FILE."
                );
            return null;
        }

        ArrayDescription? array = ArrayOptions.ArrayOn(line);
        if (array is null && modelArray is not null)
            array = ArrayDescription.Of(modelArray);

        IReadOnlyList<string> paths = Wildcards.Expand(pattern);
        return paths.Count == 1
            ? ReceiverGains.Measure(paths[0], options, bearingDeg, array)
            : ReceiverGains.Measure(whole => Capture.OpenPerSensor(paths, whole), options, bearingDeg, array);
    }
}

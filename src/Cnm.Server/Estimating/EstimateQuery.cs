using Cnm.Estimation;
using Cnm.IO;
using Cnm.IO.Selection;
using Microsoft.AspNetCore.Http;

namespace Cnm.Server.Estimating;

/// <summary>The query of an estimate. Its parameters are the command line's flags, but none names a file.</summary>
internal sealed class EstimateQuery
{
    public EstimateQuery(IQueryCollection values)
    {
        var query = new Query(values, Parameters);
        string? sources = query.Text("sources");
        (Sources, Rule) = SourceCount.Parse(sources);
        AsksForCount = sources is not null && Sources is null;
        Method = query.Parsed("method", name => Names.Parse<DoaMethod>(name, "method"));
        View = query.Parsed("view", AngleRange.Parse);
        Shape = query.Text("array") is { } array ? SensorArray.Parse(array) : null;
        FrequencyHz = query.Positive("frequency");
        SpeedMetresPerSecond = query.Positive("speed");
        ReferenceBearingDeg = query.Real("reference-bearing");
        Elevation = query.Text("elevation") is null ? null : query.Flag("elevation");
        Explain = query.Flag("explain");
        WantsSpectra = query.Flag("spectra");
        File = query.Text("file") ?? "body";

        // A band or a rate needs the tuned frequency, which a raw file does not state.
        bool selectsByFrequency = query.Text("band") is not null || query.Text("rate") is not null;
        var defaults = new CaptureOptions();
        Reading = new CaptureOptions
        {
            Layout = query.Parsed("layout", name => Names.Parse<CaptureLayout>(name, "layout")) ?? defaults.Layout,
            Variable = query.Text("variable"),
            Datatype = query.Text("datatype"),
            Window = query.Count("window"),
            Conjugate = query.Flag("conjugate"),
            CovarianceSnapshots = query.Count("snapshots") ?? defaults.CovarianceSnapshots,
            Channels = query.Text("channels") is { } channels ? ChannelList.Parse(channels) : null,
            InterleavedChannels = query.Count("interleaved"),
            BandHz = query.Parsed("band", Interval.Parse),
            SampleRateHz = query.Positive("rate"),
            TunedFrequencyHz = selectsByFrequency ? FrequencyHz : null,
        };
    }

    public static IReadOnlyDictionary<string, string> Parameters { get; } =
        new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase)
        {
            ["sources"] = "How many sources to find, or auto, mdl or aic. Default: the model's saved count, or auto.",
            ["method"] = "Another method than the model's own.",
            ["array"] = "The array in wavelengths, such as uca:8:0.485 or xyz:0,0;0.5,0.",
            ["view"] = "The exact range of the scan, MIN:MAX in degrees.",
            ["elevation"] = "true also estimates elevations, and false does not. Default: as the server was started.",
            ["layout"] = "sensors-snapshots, snapshots-sensors, sensors-snapshots-scenes or covariance.",
            ["variable"] = "The variable that holds the capture.",
            ["datatype"] = "Reads raw samples: cf32, ci16, ci8, cu8.",
            ["snapshots"] = "How many snapshots a covariance averages.",
            ["window"] = "Cuts the recording into scenes of this many snapshots.",
            ["conjugate"] = "true for data in the opposite sign convention.",
            ["channels"] = "The channels to use, in the array's order and counted from 0: 1,2,3,4 or 0:14.",
            ["interleaved"] = "How many channels raw samples interleave.",
            ["band"] = "The frequencies to use, LOW:HIGH in Hz: absolute, or from the tuned frequency.",
            ["rate"] = "The sample rate in Hz of a file that states none.",
            ["frequency"] = "The carrier in Hz. For audio, the frequency in whose wavelengths the array is given.",
            ["speed"] = "The waves' speed in m/s, for positions in metres.",
            ["reference-bearing"] = "The bearing in degrees from which the reference's signal came through the air.",
            ["explain"] = "true adds what was cleaned, which effects were fitted, and the rival fits.",
            ["spectra"] = "true adds the first scene's nominal and corrected spectrum, or with elevation its sky map.",
            ["file"] = "A name to repeat in the answer.",
        };

    public int? Sources { get; }

    public CountRule Rule { get; }

    /// <summary>Whether the sources are to be counted even if the model was saved with their number.</summary>
    public bool AsksForCount { get; }

    public DoaMethod? Method { get; }

    public AngleRange? View { get; }

    /// <summary>The array in wavelengths.</summary>
    public SensorArray? Shape { get; }

    public double? FrequencyHz { get; }

    public double? SpeedMetresPerSecond { get; }

    public double? ReferenceBearingDeg { get; }

    public bool? Elevation { get; }

    public bool Explain { get; }

    public bool WantsSpectra { get; }

    public string File { get; }

    public CaptureOptions Reading { get; }
}

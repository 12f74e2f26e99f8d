using System.CommandLine;
using Cnm.Cli.Options;
using Cnm.Cli.Output;
using Cnm.Estimation;
using Cnm.IO;

namespace Cnm.Cli.Commands;

internal sealed class EstimateCommand : CnmCommand
{
    private readonly Argument<string[]> files = new("FILE")
    {
        Description = "Capture files. A name may have the wildcards * and ?.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> sources = CommonOptions.Text(
        "--sources",
        "D|auto|mdl|aic",
        "How many sources to find, or how to count them. Default: auto."
    );

    private readonly Option<string?> method = CommonOptions.Text(
        "--method",
        "NAME",
        $"{CommonOptions.MethodNames} Default: the best that fits the array."
    );

    private readonly Option<bool> explain = new("--explain")
    {
        Description = "Also prints what was cleaned, which effects were fitted and how large, and the rival fits.",
    };

    private readonly Option<string?> plot = CommonOptions.Text(
        "--plot",
        "FILE",
        "Draws a .png or .svg: the spectra or the sky map of one scene, or the angles of many."
    );

    private readonly Option<int?> window = CommonOptions.Positive<int>(
        "--window",
        "N",
        "Cuts a long recording into scenes of N samples."
    );

    private readonly Option<bool> perSensor = new("--per-sensor")
    {
        Description = "The files are one capture, one file for each sensor.",
    };

    private readonly EstimatorFlags estimator;
    private readonly ArrayOptions array;
    private readonly CaptureFlags capture;
    private readonly FormatOption format;

    public EstimateCommand()
        : base(
            "estimate",
            "Finds the directions of the sources in capture files.",
            "cnm estimate capture.npy --sources 2 --plot spectrum.png",
            "cnm estimate ch*.cf32 --per-sensor --array uca:5:0.4 --window 4096 --format json",
            "cnm estimate rx.sigmf-meta --array masts.csv --band 433.9e6:433.94e6 --reference noise.sigmf-meta",
            "cnm estimate ceiling.npy --array ura:4x4 --elevation --plot sky.png",
            "cnm estimate talker.wav --array microphones.csv --channels 1:4 --sources 1"
        )
    {
        Add(files);
        this.AddAll(sources, method, explain, plot, window, perSensor);
        estimator = new EstimatorFlags(this);
        array = new ArrayOptions(this);
        capture = new CaptureFlags(this);
        format = new FormatOption(this);
    }

    protected override Task<int> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        string[] paths = Paths(line);
        (EstimatorOptions options, int? savedSources) = estimator.Read(line);
        string? methodName = line.GetValue(method);
        options = options with
        {
            Method = methodName is null ? options.Method : Names.Parse<DoaMethod>(methodName, "method"),
            Explain = line.GetValue(explain),
        };

        string? count = line.GetValue(sources);
        (int? givenSources, CountRule rule) = SourceCount.Parse(count);
        ArrayDescription? described = array.Describe(line);
        var request = new EstimateRequest(options, described, count is null ? savedSources : givenSources, rule);

        CaptureOptions reading = capture.Read(line, described?.Sensors ?? options.Array?.Sensors, options.Array);
        reading = reading with { Window = line.GetValue(window) };

        string? picture = line.GetValue(plot);
        using ResultWriter writer = format.OpenWriter(line);
        var run = new EstimateRun(
            request,
            writer,
            line.ThreadCount(),
            picture is null ? null : new EstimatePlot(picture)
        );
        if (line.GetValue(perSensor))
        {
            run.Process(paths[0], () => Capture.OpenPerSensor(paths, reading), cancellation);
        }
        else
        {
            foreach (string path in paths)
                run.Process(path, () => Capture.Open(path, reading), cancellation);
        }

        return Task.FromResult(run.Finish());
    }

    private string[] Paths(ParseResult line)
    {
        // The parser takes a mistyped option for one more file.
        string[] names = line.GetValue(files)!;
        string? flag = Array.Find(names, name => name.StartsWith("--", StringComparison.Ordinal) && !File.Exists(name));
        if (flag is not null)
            throw new CnmInputException($"There is no option {flag}. See 'cnm estimate --help'.");
        return [.. names.SelectMany(Wildcards.Expand)];
    }
}

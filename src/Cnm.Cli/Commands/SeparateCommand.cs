using System.CommandLine;
using Cnm.Cli.Options;
using Cnm.Cli.Output;
using Cnm.Estimation;
using Cnm.IO;
using Cnm.IO.Separating;

namespace Cnm.Cli.Commands;

internal sealed class SeparateCommand : CnmCommand
{
    private readonly Argument<string[]> files = new("FILE")
    {
        Description = "A capture file, or with --per-sensor one for each sensor.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> output = new("--out")
    {
        HelpName = "FILE",
        Description = "An .npy of (scenes, sources, snapshots), a .wav for audio, or a .sigmf-meta for IQ.",
        Required = true,
    };

    private readonly Option<string?> sources = CommonOptions.Text(
        "--sources",
        "D|auto|mdl|aic",
        "How many sources to separate, or how to count them. Default: auto."
    );

    private readonly Option<string?> method = CommonOptions.Text(
        "--method",
        "NAME",
        "The method that finds the sources, as for estimate. Default: the best that fits the array."
    );

    private readonly Option<int?> window = CommonOptions.Positive<int>(
        "--window",
        "N",
        "Finds the sources anew every N samples. Each stays on its channel."
    );

    private readonly Option<bool> perSensor = new("--per-sensor")
    {
        Description = "The files are one capture, one file for each sensor.",
    };

    private readonly EstimatorFlags estimator;
    private readonly ArrayOptions array;
    private readonly CaptureFlags capture;
    private readonly FormatOption format;

    public SeparateCommand()
        : base(
            "separate",
            "Writes each source's signal, and prints the angles in the order of the signals.",
            "cnm separate capture.npy --sources 3 --out signals.npy",
            "cnm separate rx.sigmf-meta --array uca:5:0.4 --window 65536 --out stations.sigmf-meta",
            "cnm separate meeting.wav --array microphones.csv --out talkers.wav"
        )
    {
        Add(files);
        this.AddAll(output, sources, method, window, perSensor);
        estimator = new EstimatorFlags(this);
        array = new ArrayOptions(this);
        capture = new CaptureFlags(this);
        format = new FormatOption(this);
    }

    protected override Task<int> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        string[] paths = Paths(line);
        (EstimatorOptions options, int? savedSources) = estimator.Read(line);
        if (line.GetValue(method) is { } methodName)
            options = options with { Method = Names.Parse<DoaMethod>(methodName, "method") };

        string? count = line.GetValue(sources);
        (int? givenSources, CountRule rule) = SourceCount.Parse(count);
        ArrayDescription? described = array.Describe(line);
        CaptureOptions asked = capture.Read(line, described?.Sensors ?? options.Array?.Sensors, options.Array);

        // The estimator cuts the band, and not the capture, so that the signals keep their rate and have no gaps.
        CaptureOptions reading = asked with { Window = line.GetValue(window), BandHz = null };
        using Capture opened = line.GetValue(perSensor)
            ? Capture.OpenPerSensor(paths, reading)
            : Capture.Open(paths[0], reading);
        var suited = new CaptureEstimator(opened, options, described, asked.BandHz);
        var target = SignalFile.For(line.GetValue(output)!, suited.IsWideband, opened.SampleRateHz);
        CheckTarget(target, paths);

        using ResultWriter writer = format.OpenWriter(line);
        var printer = new SeparationPrinter(paths[0], opened, writer, options.Elevation);
        var separation = new CaptureSeparation(opened, suited, count is null ? savedSources : givenSources, rule);
        int? written = separation.Run(target, printer.Print, cancellation);
        printer.Finish();
        if (written == 0)
            Messages.Warning($"No source was found, so {target.Paths[0]} holds no signal.");
        return Task.FromResult(printer.HasFailures ? Runner.BadInput : Runner.Done);
    }

    private static void CheckTarget(SignalFile target, string[] inputs)
    {
        string[] read = Array.ConvertAll(inputs, Resolved);
        foreach (string path in target.Paths)
        {
            if (read.Contains(Resolved(path), StringComparer.OrdinalIgnoreCase))
                throw new CnmInputException($"'{path}' is the capture itself. Give --out another name.");
            OutputPath.Checked(path, Path.GetExtension(path));
        }

        static string Resolved(string path)
        {
            FileSystemInfo? linked = File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true) : null;
            return linked?.FullName ?? Path.GetFullPath(path);
        }
    }

    private string[] Paths(ParseResult line)
    {
        // The parser takes a mistyped option for one more file.
        string[] paths = [.. line.GetValue(files)!.SelectMany(Wildcards.Expand)];
        if (paths.FirstOrDefault(IsUnknownOption) is { } flag)
            throw new CnmInputException($"There is no option {flag}. See 'cnm separate --help'.");
        if (paths.Length > 1 && !line.GetValue(perSensor))
            throw new CnmInputException("Give one capture. If each file is one sensor's, say --per-sensor.");
        return paths;

        static bool IsUnknownOption(string name) =>
            name.StartsWith("--", StringComparison.Ordinal) && !File.Exists(name);
    }
}

using System.CommandLine;
using Cnm.Cli.Options;
using Cnm.Cli.Output;
using Cnm.Cli.Tracking;
using Cnm.Estimation;
using Cnm.IO;
using Cnm.IO.Streaming;

namespace Cnm.Cli.Commands;

internal sealed class TrackCommand : CnmCommand
{
    // Long enough to take leave of a receiver. A read of standard input cannot be ended, so that is not waited for.
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(2);

    private readonly Argument<string[]> source = new("SOURCE")
    {
        Description = "A file, - for standard input, kraken://HOST[:PORT], or demo for a simulated receiver.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<int?> window = CommonOptions.Positive<int>(
        "--window",
        "N",
        "The samples in a window. Each window gives one row."
    );

    private readonly Option<string?> sources = CommonOptions.Text(
        "--sources",
        "D|auto",
        "How many sources to look for; a window that supports fewer gives fewer. Default: auto."
    );

    private readonly Option<string?> method = CommonOptions.Text(
        "--method",
        "NAME",
        $"{CommonOptions.MethodNames} Default: the best that fits the array."
    );

    private readonly Option<int?> coast = new("--coast")
    {
        HelpName = "N",
        Description = "How many windows a track outlasts its source. Default: 25.",
    };

    private readonly Option<bool> perSensor = new("--per-sensor")
    {
        Description = "SOURCE is several files, one for each sensor.",
    };

    private readonly EstimatorFlags estimator;
    private readonly ArrayOptions array;
    private readonly CaptureFlags capture;
    private readonly FormatOption format;
    private readonly PageFlags page;

    public TrackCommand()
        : base(
            "track",
            "Follows sources from window to window, in a file, a pipe or a live receiver.",
            "cnm track demo --window 512 --page",
            "cnm track drive.cf32 --array uca:5:0.4 --window 4096 --rate 2.4e6 --format json",
            "cnm track kraken://192.168.1.20 --array masts.csv --window 65536 --band=-12e3:12e3",
            "arecord -c 4 -r 16000 -f S16_LE | cnm track - --array microphones.csv --window 8000"
        )
    {
        Add(source);
        this.AddAll(window, sources, method, coast, perSensor);
        estimator = new EstimatorFlags(this);
        array = new ArrayOptions(this);
        capture = new CaptureFlags(this);
        format = new FormatOption(this);
        page = new PageFlags(this);
    }

    protected override async Task<int> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        string[] names = SourceNames(line);
        (EstimatorOptions options, int? savedSources) = estimator.Read(line);
        CaptureTracker tracker = CreateTracker(line, options, savedSources);
        using var printer = new TrackPrinter(format.OpenWriter(line), options.Elevation);
        await using LivePageHost? host = await page.StartAsync(line, cancellation);

        Task tracking = Task.Factory.StartNew(
            Follow,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        try
        {
            await tracking.WaitAsync(cancellation);
            if (host is not null && !StandardOutput.IsClosed)
                await host.OutlastSourceAsync(cancellation);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // A live source has no other end, so this is no failure.
            if (names[0] != WindowSources.StandardInput)
                await Task.WhenAny(tracking, Task.Delay(TimeToStop, CancellationToken.None));
        }

        return Runner.Done;

        void Follow()
        {
            IEnumerable<TrackedWindow> windows = line.GetValue(perSensor)
                ? tracker.TrackPerSensor([.. names.SelectMany(Wildcards.Expand)], cancellation)
                : tracker.Track(names[0], cancellation);
            foreach (TrackedWindow tracked in windows.TakeWhile(_ => !StandardOutput.IsClosed))
            {
                printer.Print(tracked);
                host?.Show(tracked);
            }
        }
    }

    private string[] SourceNames(ParseResult line)
    {
        // The parser takes a mistyped option for one more source.
        string[] names = line.GetValue(source)!;
        string? flag = Array.Find(names, name => name.StartsWith("--", StringComparison.Ordinal) && !File.Exists(name));
        if (flag is not null)
            throw new CnmInputException($"There is no option {flag}. See 'cnm track --help'.");
        if (names.Length > 1 && !line.GetValue(perSensor))
            throw new CnmInputException("Give one source. If each file is one sensor's, say --per-sensor.");
        return names;
    }

    private CaptureTracker CreateTracker(ParseResult line, EstimatorOptions options, int? savedSources)
    {
        if (line.GetValue(method) is { } methodName)
            options = options with { Method = Names.Parse<DoaMethod>(methodName, "method") };

        string? count = line.GetValue(sources);
        (int? givenSources, CountRule rule) = SourceCount.Parse(count);
        if (rule != CountRule.Auto)
            throw new CnmInputException($"Tracking does not count by {count}. Give --sources a number, or auto.");
        var tracking = new TrackerOptions
        {
            Sources = count is null ? savedSources : givenSources,
            CoastWindows = line.GetValue(coast) ?? new TrackerOptions().CoastWindows,
        };

        ArrayDescription? described = array.Describe(line);
        CaptureOptions reading = capture.Read(line, described?.Sensors ?? options.Array?.Sensors, options.Array);
        reading = reading with { Window = line.GetValue(window) };
        return new CaptureTracker(reading, options, described, tracking) { Notify = Messages.Warning };
    }
}

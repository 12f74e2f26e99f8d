using System.CommandLine;
using Cnm.Cli.Options;
using Cnm.Cli.Output;
using Cnm.Onnx;

namespace Cnm.Cli.Commands;

internal sealed class EvaluateCommand : CnmCommand
{
    private const int BatchScenes = 256;

    private readonly Argument<string> file = new("FILE")
    {
        Description =
            "An .npz or .mat with X and angles_deg, or a CSV of file,angles_deg. --elevation needs elevations_deg.",
    };

    private readonly Option<string?> methods = CommonOptions.Text(
        "--method",
        "NAME,...",
        $"{CommonOptions.MethodNames} onnx:FILE is a network of your own. Default: the best that fits the array."
    );

    private readonly EstimatorFlags estimator;
    private readonly ArrayOptions array;
    private readonly CaptureFlags capture;
    private readonly FormatOption format;

    public EvaluateCommand()
        : base(
            "evaluate",
            "Scores methods on labelled scenes.",
            "cnm evaluate test.npz --model array.cnm --method music,mle,cnm",
            "cnm evaluate test.npz --array ura:4x4 --elevation"
        )
    {
        Add(file);
        Add(methods);
        estimator = new EstimatorFlags(this);
        array = new ArrayOptions(this);
        capture = new CaptureFlags(this);
        format = new FormatOption(this);
    }

    protected override Task<int> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        (EstimatorOptions options, _) = estimator.Read(line);
        string[]? names = line.GetValue(methods)?.Split(',');
        Func<EstimatorOptions, MethodScore>[] asked = names is null
            ? [MethodScore.Of]
            : [.. names.Select(name => ScoreNamed(name, options.Elevation))];

        using ResultWriter writer = format.OpenWriter(line);
        var data = new LabelledData(line.GetValue(file)!, array.Describe(line), options.Array, sensors =>
            capture.Read(line, sensors, options.Array)
        );
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = line.ThreadCount(),
            CancellationToken = cancellation,
        };

        // The array is known only once a scene has been read.
        MethodScore[]? scores = null;
        IEnumerable<LabelledScene> scenes = options.Elevation ? data.ScenesWithElevations() : data.Scenes;
        foreach (LabelledScene[] batch in scenes.Chunk(BatchScenes))
        {
            scores ??= Array.ConvertAll(asked, scoreOf => scoreOf(options with { Array = data.Array }));
            foreach (MethodScore score in scores)
                score.Add(batch, parallel);
        }

        foreach (MethodScore score in scores!)
            score.Print(writer);
        return Task.FromResult(Runner.Done);
    }

    // A wrong name or network is refused here, before any scene is read.
    private static Func<EstimatorOptions, MethodScore> ScoreNamed(string name, bool elevation)
    {
        if (elevation && OnnxEstimator.FileNamedBy(name) is not null)
            throw new CnmInputException("An ONNX network gives bearings alone. Score it without --elevation.");
        if (OnnxEstimator.LoadIfNamed(name) is { } network)
            return _ => MethodScore.Of(name.Trim(), network);

        DoaMethod method = Names.Parse<DoaMethod>(name, "method");
        return options => MethodScore.Of(options with { Method = method });
    }
}

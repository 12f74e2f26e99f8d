using System.Text.Json;
using Cnm.Geometry;
using Cnm.Networks;
using Cnm.Scoring;
using Cnm.Training;

namespace Cnm.Benchmarks;

/// <summary>
/// Our times beside those that a script prints as JSON: 8 sensors, 200 snapshots, 3 sources, 520 points, one thread.
/// <c>PYTHON</c> names the interpreter.
/// </summary>
internal static class PeerComparison
{
    // A shared host is slow for seconds at a time, so both sides take turns and each keeps its best.
    private const int Turns = 5;
    private const int SceneCount = 512;
    private const int SlowSceneCount = 64;
    private const double SecondsEach = 1;
    private const string PeerNetwork = "pytorch-cnm-music";

    private static readonly (DoaMethod Method, string Peer)[] Pairs =
    [
        (DoaMethod.Music, "doatools-music"),
        (DoaMethod.Mvdr, "doatools-mvdr"),
        (DoaMethod.RootMusic, "doatools-root-music"),
        (DoaMethod.Mle, "doatools-music"),
        (DoaMethod.CnmMusic, PeerNetwork),
        (DoaMethod.Cnm, PeerNetwork),
    ];

    public static void Run(string script)
    {
        Snapshots[] scenes = Timing.Scenes(SceneCount);
        Row[] rows = Rows(scenes);
        var best = new Dictionary<string, double>();
        for (int turn = 0; turn < Turns; turn++)
        {
            foreach ((string peer, double microseconds) in TimePeers(script ?? PeerProcess.PathOf("python_peers.py")))
                KeepBest(peer, microseconds);
            foreach (Row row in rows)
                KeepBest(row.Name, row.Microseconds());
        }

        Console.WriteLine("| ours | µs | against | µs | ratio |\n|---|--:|---|--:|--:|");
        foreach (Row row in rows)
        {
            double ours = best[row.Name];
            double theirs = row.Against.Sum(peer => best.GetValueOrDefault(peer, double.NaN));
            string comparison = double.IsNaN(theirs) ? "not run | " : $"{theirs:0} | {theirs / ours:0.0}×";
            Console.WriteLine($"| {row.Name} | {ours:0.0} | {string.Join(" + ", row.Against)} | {comparison} |");
        }

        PrintCostOfCounting(Timing.Estimator(DoaMethod.Cnm), scenes);

        void KeepBest(string name, double microseconds) =>
            best[name] = Math.Min(microseconds, best.GetValueOrDefault(name, double.PositiveInfinity));
    }

    private static Row[] Rows(Snapshots[] scenes)
    {
        Snapshots[] withErrors = ScenesWithArrayErrors();
        return
        [
            .. Pairs.Select(pair => Estimating(pair.Method.Name(), Timing.Estimator(pair.Method), scenes, pair.Peer)),
            Estimating("cnm with the model snr", WithModel("snr"), scenes, PeerNetwork),
            Estimating("cnm at severity 1", Timing.Estimator(DoaMethod.Cnm), withErrors, PeerNetwork),
            Estimating("the same with the model imperfections", WithModel("imperfections"), withErrors, PeerNetwork),
            new Row("a music sweep, per scene", SweepScene, ["numpy-simulate", "numpy-batched-music"]),
            new Row("a fast training step, per field scene", () => TrainingStep() / IBatch.PaperScenes, [PeerNetwork]),
        ];
    }

    private static Row Estimating(string name, DoaEstimator estimator, Snapshots[] scenes, string peer) =>
        new Row(name, () => CpuTiming.Of(estimator, scenes, SecondsEach), [peer]);

    private static DoaEstimator WithModel(string name) =>
        new DoaEstimator(new EstimatorOptions { Model = CnmModel.Load(name) });

    private static Dictionary<string, double> TimePeers(string script)
    {
        string python = Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3";
        CnmResult result = PeerProcess.TryRun(python, script);
        if (result is not null)
            return JsonSerializer.Deserialize<Dictionary<string, double>>(result.Succeeded().Output);

        Console.Error.WriteLine($"There is no interpreter {python}. Install Python, or set PYTHON.");
        return [];
    }

    private static Snapshots[] ScenesWithArrayErrors()
    {
        var conditions = new Conditions { Sources = Timing.Sources, Imperfections = 1 };
        var simulator = new SceneSimulator(Scenes.Ula8, conditions, seed: 1);
        return [.. Enumerable.Range(0, SlowSceneCount).Select(i => simulator.Simulate(i).Snapshots)];
    }

    // Only the checked estimate can count, so both times are of that.
    private static void PrintCostOfCounting(DoaEstimator cnm, Snapshots[] scenes)
    {
        double given = CpuTiming.Microseconds(
            SlowSceneCount,
            i => cnm.Estimate(scenes[i], Timing.Sources),
            SecondsEach
        );
        double counted = CpuTiming.Microseconds(SlowSceneCount, i => cnm.Estimate(scenes[i]), SecondsEach);
        Console.WriteLine(
            $"\nA checked cnm takes {given:0} µs, and {counted:0} µs if it counts the sources too: "
                + $"{counted / given:0.0} times as long."
        );
    }

    private static double SweepScene()
    {
        var music = new MethodScorer(Timing.Estimator(DoaMethod.Music).Setup);
        var trials = new MonteCarlo(new NominalManifold(Scenes.Ula8), new Conditions(), seed: 1, [music]);
        var scores = new SceneScore[1];
        return CpuTiming.Microseconds(SceneCount, index => trials.Score(index, scores), SecondsEach);
    }

    private static double TrainingStep()
    {
        ModelInfo info = ModelInfo.For(Scenario.Named("snr"), Recipe.Fast);
        var data = new TrainingData(info, new NominalManifold(Scenes.Ula8), []);
        using var weights = new Parameters(data.Info, Weights.Initial(data.Info));
        using var optimizer = new Adam(weights.Flat, Schedule.Of(Recipe.Fast), null, null);
        using var batches = new BatchQueue(data, fillAhead: false);
        return Timing.Microseconds(10, step =>
        {
            using var scope = TorchSharp.torch.NewDisposeScope();
            weights.BeginPass();
            batches.Take(step).Loss(weights).backward();
            optimizer.Step(step, 0);
        });
    }

    private sealed record Row(string Name, Func<double> Microseconds, string[] Against);
}

using Cnm.ML;
using Cnm.Signals;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Cnm.Benchmarks;

/// <summary>Time against size and threads, and ML.NET's overhead.</summary>
internal static class Scaling
{
    // Every column works through about so many snapshots, in at least a few scenes.
    private const int SnapshotsPerRound = 12_800;
    private const int MinScenes = 4;

    private static readonly (DoaMethod Method, int Snapshots)[] Columns =
    [
        (DoaMethod.Music, 200),
        (DoaMethod.Music, 2000),
        (DoaMethod.Music, 20_000),
        (DoaMethod.RootMusic, 200),
        (DoaMethod.Mle, 200),
    ];

    public static void Run()
    {
        Console.WriteLine("| sensors | music, T = 200 | 2,000 | 20,000 | root-music, T = 200 | mle, T = 200 |");
        Console.WriteLine("|--:|--:|--:|--:|--:|--:|");
        foreach (int sensors in new[] { 4, 8, 16, 64 })
        {
            IEnumerable<string> cells = Columns.Select(column => Cell(column.Method, sensors, column.Snapshots));
            Console.WriteLine($"| {sensors} | {string.Join(" | ", cells)} |");
        }

        Snapshots[] scenes = Timing.Scenes(1024);
        Overheads(DoaMethod.Music, scenes);
        Overheads(DoaMethod.Cnm, scenes[..256]);
        OneLargeScene(sensors: 5, snapshots: 1 << 20);
        OneLargeScene(sensors: 64, snapshots: 20_000);
        OneLargeScene(sensors: 256, snapshots: 1000);
        KernelRates.Run();
    }

    private static void OneLargeScene(int sensors, int snapshots)
    {
        Snapshots[] scene = Timing.Scenes(1, sensors, snapshots);
        DoaEstimator music = Timing.Estimator(DoaMethod.Music, sensors);
        double alone = Timing.Of(music, scene);
        using SceneThreads.Scope threads = SceneThreads.Allow(Environment.ProcessorCount);
        double shared = Timing.Of(music, scene);
        Console.WriteLine(
            $"music on one scene of {sensors} × {snapshots:#,0}: {alone:#,0} µs; "
                + $"{Environment.ProcessorCount} threads {alone / shared:0.00}×"
        );
    }

    private static string Cell(DoaMethod method, int sensors, int snapshots)
    {
        Snapshots[] scenes = Timing.Scenes(Math.Max(SnapshotsPerRound / snapshots, MinScenes), sensors, snapshots);
        return $"{Timing.Of(Timing.Estimator(method, sensors), scenes):#,0.#}";
    }

    private static void Overheads(DoaMethod method, Snapshots[] scenes)
    {
        var ml = new MLContext();
        SceneRow[] rows = [.. scenes.Select(scene => SceneRow.Of(scene))];
        IDataView data = ml.Data.LoadFromEnumerable(rows);
        DirectionsTransformer model = ml
            .Transforms.EstimateDirections("Angles", "Snapshots", Timing.Options(method), Timing.Sources)
            .Fit(data);
        using var engine = ml.Model.CreatePredictionEngine<SceneRow, DirectionsPrediction>(model);

        double[] times = Timing.InTurns(scenes.Length, ThroughSpans, ThroughEngine, ThroughTransform);
        double speedUp = Timing.TwoThreads(i => Estimate(scenes[i % scenes.Length]));
        Console.WriteLine(
            $"{method.Name()}: {times[0]:0.0} µs; two threads {speedUp:0.00}×; "
                + $"PredictionEngine adds {times[1] - times[0]:0.0} µs, Transform {times[2] - times[0]:0.0} µs"
        );

        void Estimate(Snapshots scene) =>
            model.Estimator.Estimate(scene.Samples.Span, stackalloc double[Timing.Sources]);

        void ThroughSpans()
        {
            foreach (Snapshots scene in scenes)
                Estimate(scene);
        }

        void ThroughEngine()
        {
            foreach (SceneRow row in rows)
                engine.Predict(row);
        }

        void ThroughTransform() =>
            Assert.Equal(rows.Length, model.Transform(data).GetColumn<float[]>("Angles").Count());
    }
}

using Cnm.IO;
using Cnm.ML;
using Cnm.Silo;
using Cnm.Sweeps;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.ML;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Cnm.Docs.Tests;

/// <summary>The manual's C#, word for word.</summary>
internal static class Examples
{
    public static void FitAnArray()
    {
        var ml = new MLContext();
        IDataView sweep = ml.Data.LoadFromLabelledCaptures("sweep.npz");
        var array = SensorArray.Parse("uca:5:0.4");
        var pipeline = ml.Transforms.TrainCnm("Angles", "Snapshots", array, training: new() { Steps = 300 });
        ITransformer model = pipeline.Fit(sweep);
        IDataView found = model.Transform(ml.Data.LoadFromLabelledCaptures("test.npz"));
        Console.WriteLine($"{ml.Regression.EvaluateDirections(found).RmspeDeg:0.00}°");
        ml.Model.Save(model, sweep.Schema, "array.zip");
    }

    public static void Transformers()
    {
        var ml = new MLContext();
        IDataView data = ml.Data.LoadFromCapture("test.npz");
        var stage = ml.Transforms.EstimateDirections(
            new EstimatorOptions { Model = CnmModel.Load("general") },
            new DirectionsOptions
            {
                Sources = 2,
                SpectrumColumnName = "Spectrum",
                LatentColumnName = "Z",
            }
        );
        ml.Model.Save(stage.Fit(data), data.Schema, "general.zip");

        using var engine = ml.Model.CreatePredictionEngine<SceneRow, DirectionsPrediction>(
            ml.Model.Load("general.zip", out _)
        );
        DirectionsPrediction first = engine.Predict(
            ml.Data.CreateEnumerable<SceneRow>(data, reuseRowObject: false).First()
        );
        Console.WriteLine(string.Join(' ', first.Angles));
    }

    public static void WithoutMLNet()
    {
        using var capture = Capture.Open("test.npz");
        var estimator = new DoaEstimator(new() { Array = SensorArray.Linear(8), Method = DoaMethod.RootMusic });
        Snapshots scene = capture.Scenes.First();
        DoaEstimate checkedAndCounted = estimator.Estimate(scene);

        Span<double> anglesDeg = stackalloc double[checkedAndCounted.AnglesDeg.Count];
        DoaWarnings doubts = estimator.Estimate(scene.Samples.Span, anglesDeg);
        Console.WriteLine($"{anglesDeg[0]:0.00}°, warnings: {doubts}");
    }

    public static void Separation()
    {
        using var capture = Capture.Open("test.npz");
        var separator = new SourceSeparator(new DoaEstimator(new EstimatorOptions { Array = SensorArray.Linear(8) }));
        SeparatedSources separated = separator.Separate(capture.Scenes.First(), sources: 2);
        Console.WriteLine($"{separated.Signals[0].Length} samples from {separated.Estimate.AnglesDeg[0]:0.0}°");
    }

    public static async Task TrackAsync()
    {
        var tracker = new CaptureTracker(
            new CaptureOptions { Window = 512 },
            new EstimatorOptions { Array = SensorArray.Parse("uca:5:0.4") }
        );
        await foreach (TrackedWindow window in tracker.TrackAsync("demo").Take(10))
        {
            foreach (Track track in window.Tracks)
                Console.WriteLine($"{window.Window}: source {track.Id} is at {track.AngleDeg:0.0}°");
        }
    }

    public static async Task SweepAsync()
    {
        await using SweepClient client = await SweepSilo.StartEmbeddedAsync("out/api");
        string id = await client.SubmitAsync(
            SweepPlan.Parse("{ scenes: 100, sweeps: [{ scenario: snr, methods: [music] }] }")
        );
        await foreach (SweepStatus status in client.WatchAsync(id))
            Console.WriteLine($"{status.Fraction:P0}");
        (await client.ResultsAsync(id)).Save("out/api");
    }

    public static async Task ServeAsync()
    {
        var builder = WebApplication.CreateBuilder();
        builder.Services.AddCnmPredictionEnginePool("general.zip");
        await using var app = builder.Build();
        app.MapPost("/angles", (PredictionEnginePool<SceneRow, DirectionsPrediction> pool, SceneRow row) =>
            pool.Predict(row).Angles
        );
    }

    public static void OwnRows()
    {
        var ml = new MLContext();
        IDataView bursts = ml.Data.LoadFromEnumerable(Array.Empty<Burst>());
        var options = new EstimatorOptions { Model = CnmModel.Load("live.cnm") };
        var stage = ml.Transforms.EstimateDirections("Bearings", "Iq", options, sources: 3);
        ml.Model.Save(stage.Fit(bursts), bursts.Schema, "bursts.zip");

        using var services = new ServiceCollection()
            .AddCnmPredictionEnginePool<Burst, Located>("bursts.zip")
            .BuildServiceProvider();
        var pool = services.GetRequiredService<PredictionEnginePool<Burst, Located>>();

        LabelledScene simulated = new SceneSimulator(options.Model.Array, new Conditions(), seed: 1).Simulate(0);
        Located located = pool.Predict(new Burst { Station = "roof", Iq = SceneRow.Of(simulated).Snapshots });
        Console.WriteLine($"{located.Station} hears {string.Join(", ", located.Bearings)} {located.BearingsWarning}");
    }

    private sealed class Burst
    {
        public string Station { get; set; } = "";

        // Eight sensors, one after another. Each has 200 snapshots, as (re, im) pairs.
        [VectorType(8, 200, 2)]
        public float[] Iq { get; set; } = [];
    }

    private sealed class Located
    {
        public string Station { get; set; } = "";

        public float[] Bearings { get; set; } = [];

        public string BearingsWarning { get; set; } = "";
    }
}

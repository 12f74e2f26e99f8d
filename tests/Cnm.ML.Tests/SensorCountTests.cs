using Cnm.IO;
using static Cnm.ML.Tests.TestRows;
using static Cnm.Testing.Scenes;

namespace Cnm.ML.Tests;

/// <summary>A row's values divide among other numbers of sensors just as well, and then give wrong angles.</summary>
public sealed class SensorCountTests : IDisposable
{
    private readonly MLContext ml = new(seed: 1);
    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData(4)]
    [InlineData(16)]
    public void A_file_of_another_array_is_refused_before_any_row_is_read(int sensors)
    {
        string path = folder.PathOf("other.npz");
        LabelledFile.Write(path, [SceneOn(sensors)], count: 1);
        DirectionsEstimator stage = ml.Transforms.EstimateDirections("Angles", "Snapshots", Music);
        var chain = ml
            .Transforms.Conversion.ConvertType("Wide", "Snapshots", DataKind.Double)
            .Append(ml.Transforms.EstimateDirections("Angles", "Wide", Music));
        CnmEstimator trainer = ml.Transforms.TrainCnm("Angles", "Snapshots", Ula8);
        string cause = $"holds {sensors} sensors";

        AssertRefused(cause, () => stage.Fit(ml.Data.LoadFromCapture(path)));
        AssertRefused(cause, () => stage.Fit(ml.Simulated(1)).Transform(ml.Data.LoadFromCapture(path)));
        AssertRefused(cause, () => chain.Fit(ml.Data.LoadFromCapture(path)));
        AssertRefused(cause, () => trainer.Fit(ml.Data.LoadFromLabelledCaptures(path)));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(16)]
    public void A_row_of_another_array_is_refused_by_a_stored_pipeline_and_by_training(int sensors)
    {
        ITransformer stored = ml.Model.Load(Repository.PathOf("tests/formats/pipeline-1.zip"), out _);
        using var engine = ml.Model.CreatePredictionEngine<SceneRow, DirectionsPrediction>(stored);
        SceneRow row = SceneRow.Of(SceneOn(sensors));
        CnmEstimator trainer = ml.Transforms.TrainCnm("Angles", "Snapshots", Ula8);

        DirectionsPrediction found = engine.Predict(row);

        Assert.Contains($"has {sensors} sensors", found.AnglesError);
        Assert.All(found.Angles, angle => Assert.True(float.IsNaN(angle)));
        AssertRefused($"has {sensors} sensors", () => trainer.Fit(ml.Data.LoadFromEnumerable([row])));
    }

    [Fact]
    public void An_earlier_stage_may_keep_some_of_the_channels()
    {
        IDataView data = ml.Data.LoadFromEnumerable([SceneRow.Of(SceneOn(16))]);
        var chain = ml
            .Transforms.CustomMapping<Samples, Samples>(KeepFirstHalf, contractName: null)
            .Append(ml.Transforms.EstimateDirections("Angles", "Snapshots", Music, sources: 1));

        AssertAngles([25], ml.Predictions(chain.Apply(data)).Single().AnglesDeg(), 0.2);

        static void KeepFirstHalf(Samples all, Samples kept) =>
            kept.Snapshots = all.Snapshots[..(all.Snapshots.Length / 2)];
    }

    [Fact]
    public void A_schema_for_writing_reads_rows_from_a_view_without_their_sensors()
    {
        var schema = SchemaDefinition.Create(typeof(SceneRow), SchemaDefinition.Direction.Write);
        SceneRow row = SceneRow.Of(SceneOn(8));
        IDataView full = ml.Data.LoadFromEnumerable([row]);
        IDataView plain = ml.Transforms.SelectColumns("Snapshots", "Sources", "Label").Apply(full);
        var copy = ml.Transforms.CustomMapping<SceneRow, Samples>(
            (input, output) => output.Snapshots = input.Snapshots,
            contractName: null,
            inputSchemaDefinition: schema
        );

        IEnumerable<SceneRow> read = ml.Data.CreateEnumerable<SceneRow>(copy.Apply(plain), false, false, schema);

        Assert.Equal(row.Snapshots, read.Single().Snapshots);
    }

    public void Dispose() => folder.Dispose();

    private static LabelledScene SceneOn(int sensors) => new(PlaneWaves(SensorArray.Linear(sensors), [25]), [25]);

    private sealed class Samples
    {
        public float[] Snapshots { get; set; }
    }
}

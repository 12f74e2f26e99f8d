using System.IO.Compression;
using Cnm.IO;
using Cnm.ML.Saving;
using static Cnm.ML.Tests.TestRows;
using static Cnm.Testing.Scenes;

namespace Cnm.ML.Tests;

public sealed class ElevationTests : IDisposable
{
    private static readonly SensorArray Grid = SensorArray.Rectangular(3, 3);
    private static readonly LabelledScene Pair = FromAbove(Grid, [-120, 40], [60, 30]);
    private static readonly EstimatorOptions OverSphere = Music with { Array = Grid, Elevation = true };

    private readonly MLContext ml = new(seed: 1);
    private readonly ScratchFolder folder = new();

    [Fact]
    public void A_transformer_has_elevations_only_if_they_are_asked_for()
    {
        IDataView data = Rows(Pair);

        IDataView plain = Stage(OverSphere with { Elevation = false }).Apply(data);
        IDataView raised = Stage(OverSphere with { Method = DoaMethod.Likelihood }).Apply(data);

        Assert.Null(plain.Schema.GetColumnOrNull("AnglesElevation"));
        ElevationPrediction found = ml.Data.CreateEnumerable<ElevationPrediction>(raised, false).Single();
        AssertIsPair(found);
        Assert.All(found.AnglesElevationStd, stdDeg => Assert.InRange(stdDeg, 0.01, 0.5));
    }

    [Fact]
    public void A_later_stage_can_read_them_and_a_bad_row_has_NaN()
    {
        SceneRow silent = SceneRow.Of(Pair.Snapshots.Changed((_, _, _) => 0));
        var chain = Stage(OverSphere).Append(ml.Transforms.Concatenate("Both", "Angles", "AnglesElevation"));

        IDataView scored = chain.Apply(ml.Data.LoadFromEnumerable([silent]));

        Assert.Equal([float.NaN, float.NaN, float.NaN, float.NaN], scored.GetColumn<float[]>("Both").Single());
    }

    [Fact]
    public void A_zip_keeps_elevation_and_is_otherwise_of_the_first_version()
    {
        Assert.Equal(1, VersionOf(Save(OverSphere with { Elevation = false })));
        Assert.Equal(2, VersionOf(Save(OverSphere)));
        Assert.Equal(OverSphere, SavedEstimator.Open(Save(OverSphere)).Options);
    }

    [Fact]
    public void A_zip_of_the_second_format_gives_elevations_and_signals()
    {
        ITransformer stored = ml.Model.Load(Repository.PathOf("tests/formats/pipeline-2.zip"), out _);
        using var engine = ml.Model.CreatePredictionEngine<SceneRow, ElevationPrediction>(stored);

        AssertIsPair(engine.Predict(SceneRow.Of(Pair)));
        Assert.Equal(2 * 200 * 2, stored.Transform(Rows(Pair)).GetColumn<float[]>("Signals").Single().Length);
    }

    [Fact]
    public void Loaded_labels_are_scored_on_the_sphere()
    {
        // The label is 2° off in bearing, which at 60° up is 1° on the sphere.
        string path = folder.PathOf("room.npz");
        LabelledFile.Write(path, [FromAbove(Grid, [10], [60]) with { AnglesDeg = [12] }], count: 1);
        IDataView scored = Stage(OverSphere, sources: 1).Apply(ml.Data.LoadFromLabelledCaptures(path));

        DirectionsMetrics onSphere = ml.Regression.EvaluateDirectionsOnSphere(scored);
        DirectionsMetrics onCircle = ml.Regression.EvaluateDirections(scored);

        Assert.Equal(1, onSphere.RmspeDeg, 0.15);
        Assert.Equal(0, onSphere.ElevationErrors.RmspeDeg, 0.15);
        Assert.Equal(onCircle.Errors, onSphere.BearingErrors);
        Assert.Null(onCircle.ElevationErrors);
    }

    [Fact]
    public void A_file_with_unusable_elevations_still_loads_for_its_bearings()
    {
        string path = folder.PathOf("room.npz");
        LabelledFile.Write(path, [Pair with { ElevationsDeg = [120, 150] }], count: 1);

        IDataView scored = Stage(OverSphere).Apply(ml.Data.LoadFromLabelledCaptures(path));

        Assert.InRange(ml.Regression.EvaluateDirections(scored).RmspeDeg, 0, 0.3);
        AssertRefused("needs an elevation", () => ml.Regression.EvaluateDirectionsOnSphere(scored));
    }

    [Theory]
    [InlineData(new[] { 60.0 }, "Row 0: 'ElevationLabel' needs an elevation")]
    [InlineData(new[] { 60.0, 120 }, "within ±90°")]
    [InlineData(new[] { 60.0, -30 }, "behind the flat array")]
    public void Unusable_labels_are_refused_by_scoring_and_by_training(double[] elevationsDeg, string cause)
    {
        IDataView data = Rows(Pair with { ElevationsDeg = elevationsDeg });
        var options = new CnmEstimator.Options { ElevationLabelColumnName = "ElevationLabel" };

        AssertRefused(cause, () => ml.Regression.EvaluateDirectionsOnSphere(Stage(OverSphere).Apply(data)));
        AssertRefused(cause, () => ml.Transforms.TrainCnm(Grid, options).Fit(data));
    }

    public void Dispose() => folder.Dispose();

    private static void AssertIsPair(ElevationPrediction found)
    {
        AssertAngles(Pair.AnglesDeg, found.AnglesDeg(), 0.3);
        Assert.Equal(60, found.AnglesElevation[0], 0.3);
        Assert.Equal(30, found.AnglesElevation[1], 0.3);
    }

    private static int VersionOf(string path)
    {
        // A stage's header has its kind, and behind that the version that was written.
        using ZipArchive zip = ZipFile.OpenRead(path);
        using var stage = new BinaryReader(zip.Entries.Last(entry => entry.Name == "Model.key").Open());
        byte[] header = stage.ReadBytes(80);
        return header[header.AsSpan().IndexOf("CNMDIRNS"u8) + 8];
    }

    private DirectionsEstimator Stage(EstimatorOptions options, int sources = 2) =>
        ml.Transforms.EstimateDirections("Angles", "Snapshots", options, sources);

    private IDataView Rows(LabelledScene scene) => ml.Data.LoadFromEnumerable([SceneRow.Of(scene)]);

    private string Save(EstimatorOptions options)
    {
        string path = folder.PathOf("model.zip");
        ml.Model.Save(Stage(options).Fit(Rows(Pair)), Rows(Pair).Schema, path);
        return path;
    }
}

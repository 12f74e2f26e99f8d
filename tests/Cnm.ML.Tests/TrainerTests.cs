using Cnm.Training;
using static Cnm.Testing.Scenes;

namespace Cnm.ML.Tests;

public class TrainerTests
{
    private readonly MLContext ml = new(seed: 1);

    [Fact]
    public void A_trained_model_survives_saving_in_a_chain_between_stock_transforms()
    {
        IDataView data = ml.Simulated(20);
        var options = new CnmEstimator.Options
        {
            Columns = new DirectionsOptions
            {
                InputColumnName = "Copy",
                Sources = 3,
                SpectrumColumnName = "Spectrum",
                LatentColumnName = "Z",
            },
            Training = new TrainingOptions { Steps = 5 },
        };
        ITransformer chain = ml
            .Transforms.CopyColumns("Copy", "Snapshots")
            .Append(ml.Transforms.TrainCnm(Scenario.Named("snr"), options))
            .Append(ml.Transforms.Concatenate("Features", "Angles", "Z", "Spectrum"))
            .Append(ml.Transforms.NormalizeMinMax("Features"))
            .Fit(data);
        using var zip = new MemoryStream();

        ml.Model.Save(chain, data.Schema, zip);
        ITransformer loaded = new MLContext().Model.Load(zip, out _);

        IDataView view = loaded.Transform(data);
        Assert.Equal(3 + 32 + 520, ((VectorDataViewType)view.Schema["Features"].Type).Size);
        Assert.Equal(chain.Transform(data).GetColumn<float[]>("Features"), view.GetColumn<float[]>("Features"));
        Assert.All(view.GetColumn<float[]>("Z"), z => Assert.Equal(1, z.Sum(value => value * value), 1e-4));
        using var engine = ml.Model.CreatePredictionEngine<SceneRow, DirectionsPrediction>(loaded);
        foreach (double middle in new[] { 5, 17 })
        {
            double[] truth = [-20, middle, 35];
            AssertAngles(truth, engine.Predict(SceneRow.Of(PlaneWaves(Ula8, truth))).AnglesDeg(), 0.3);
        }
    }

    [Fact]
    public void Fit_on_labelled_rows_calibrates_the_array()
    {
        IEnumerable<SceneRow> sweep = Enumerable.Range(0, 31).Select(i => Warped([(4 * i) - 60], i));
        IEnumerable<SceneRow> test = Enumerable.Range(0, 20).Select(i => Warped([i - 50.5, 3.3 + (2 * i)], 100 + i));
        var training = new TrainingOptions { Steps = 40 };
        CnmEstimator trainer = ml.Transforms.TrainCnm("Angles", "Snapshots", Ula8, training: training);

        DirectionsTransformer fitted = trainer.Fit(ml.Data.LoadFromEnumerable(sweep));

        IDataView found = fitted.Transform(ml.Data.LoadFromEnumerable(test));
        DirectionsMetrics metrics = ml.Regression.EvaluateDirections(found);
        Assert.InRange(metrics.RmspeDeg, 0, 0.2);
        Assert.Equal(20, metrics.Errors.Scenes);
        Assert.Equal(0, metrics.MiscountedRows);
        Assert.Equal(0, metrics.FailedRows);

        static SceneRow Warped(double[] angles, int seed) =>
            SceneRow.Of(new LabelledScene(PlaneWaves(Ula8, angles, snrDb: 25, seed: seed, gain: WarpedGain), angles));
    }

    [Fact]
    public void Fit_on_rows_with_elevations_calibrates_the_array_over_the_sphere()
    {
        var grid = SensorArray.Rectangular(3, 2);
        IDataView rings = ml.Data.LoadFromEnumerable(Enumerable.Range(0, 36).Select(OnRing));
        var options = new CnmEstimator.Options
        {
            Columns = new DirectionsOptions { Sources = 1 },
            ElevationLabelColumnName = "ElevationLabel",
            Training = new TrainingOptions { Steps = 2, Width = 4 },
        };

        IReadOnlyList<DirectionsFold> folds = ml.Regression.CrossValidateDirections(
            rings,
            ml.Transforms.TrainCnm(grid, options),
            numberOfFolds: 2,
            elevationLabelColumnName: "ElevationLabel"
        );

        Assert.All(folds, fold => Assert.InRange(fold.Metrics.RmspeDeg, 0, 0.5));
        Assert.All(folds, fold => Assert.InRange(fold.Metrics.ElevationErrors.RmspeDeg, 0.01, 0.5));

        // Each receiver has a phase of its own, which leaves the nominal array of no use.
        SceneRow OnRing(int index)
        {
            LabelledScene scene = FromAbove(grid, [(10 * index) - 175], [30 + (15 * (index % 3))], seed: index);
            Snapshots received = scene.Snapshots.Changed((m, _, z) => z * Complex32.FromPolarCoordinates(1, m * m));
            return SceneRow.Of(scene with { Snapshots = received });
        }
    }
}

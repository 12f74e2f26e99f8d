using Cnm.Networks;
using static Cnm.Testing.Scenes;

namespace Cnm.Tests;

public class ModelFileTests
{
    private static readonly byte[] Format1 = File.ReadAllBytes(Repository.PathOf("tests/formats/model-1.cnm"));

    [Fact]
    public void A_model_of_format_1_opens_whole()
    {
        var model = CnmModel.Load(new MemoryStream(Format1));

        // It was fitted to a line of four whose third channel is inverted.
        Snapshots scene = PlaneWaves(SensorArray.Linear(4), [23], gain: (m, _) => m == 2 ? -1 : 1);
        var estimator = new DoaEstimator(new EstimatorOptions { Model = model });
        AssertAngles([23], estimator.Estimate(scene, 1).AnglesDeg, 0.2);
        Assert.Equal("captures", model.Info.Scenario);
        Assert.Equal(Recipe.Fast, model.Info.Recipe);
        Assert.Equal(3, model.Info.Steps);
        Assert.Equal(Format1, ModelFile.Write(model));
    }

    [Fact]
    public void A_model_of_format_2_opens_whole()
    {
        byte[] bytes = File.ReadAllBytes(Repository.PathOf("tests/formats/model-2.cnm"));
        var model = CnmModel.Load(new MemoryStream(bytes));

        // It was fitted to the same line at nine bearings, and to a tenth capture with a wrong label.
        Snapshots scene = PlaneWaves(SensorArray.Linear(4), [23], gain: (m, _) => m == 2 ? -1 : 1);
        var estimator = new DoaEstimator(new EstimatorOptions { Model = model });
        AssertAngles([23], estimator.Estimate(scene, 1).AnglesDeg, 0.2);
        Assert.Equal("gains", model.Calibration.Correction);
        Assert.Equal(9, model.Calibration.Placements);
        Assert.Equal([9], model.Calibration.LeftOut);
        Assert.NotNull(model.HeldOut);
        Assert.Equal(FieldKind.Anchored, model.Weights.Field);
        Assert.Equal(bytes, ModelFile.Write(model));
    }

    [Fact]
    public void A_model_of_format_3_opens_whole()
    {
        byte[] bytes = File.ReadAllBytes(Repository.PathOf("tests/formats/model-3.cnm"));
        var model = CnmModel.Load(new MemoryStream(bytes));

        // It was fitted among echoes to a square of four whose third channel is inverted. Seen from 40° up, a flat
        // array looks smaller by the cosine.
        var shrunk = SensorArray.Rectangular(2, 2, 0.4 * double.CosPi(40 / 180.0));
        Snapshots scene = PlaneWaves(shrunk, [23], gain: (m, _) => m == 2 ? -1 : 1);
        DoaEstimate estimate = new DoaEstimator(new EstimatorOptions { Model = model, Elevation = true }).Estimate(
            scene,
            1
        );
        AssertAngles([23], estimate.AnglesDeg, 5);
        AssertAngles([40], estimate.ElevationsDeg, 5);
        Assert.Equal("spline", model.Calibration.Correction);
        Assert.True(model.Info.IsOverSphere);
        Assert.NotNull(model.Echoes);
        Assert.NotNull(model.HeldOut.ErrorsByElevation);
        Assert.Equal(bytes, ModelFile.Write(model));
    }

    [Fact]
    public void Any_damage_is_refused()
    {
        const int HeaderBytes = 2000;
        var random = new Random(1);
        for (int trial = 0; trial < 150; trial++)
        {
            AssertUnreadable(Format1[..random.Next(Format1.Length)]);
            AssertUnreadable(WithByteChanged(random.Next(Format1.Length)));
            AssertUnreadable(WithByteChanged(random.Next(HeaderBytes)));
            AssertUnreadable(WithByteChanged(random.Next(HeaderBytes)));
        }

        byte[] WithByteChanged(int index)
        {
            byte[] bytes = [.. Format1];
            bytes[index] ^= (byte)random.Next(1, 256);
            return bytes;
        }
    }

    [Fact]
    public void A_newer_format_is_refused()
    {
        SafeTensors newer = SafeTensors.Parse(Format1, "cnm model", 1) with { Version = 1000 };

        AssertRefused("Upgrade", () => ModelFile.Read(newer.ToBytes()));
    }

    [Fact]
    public void Another_array_is_refused()
    {
        var options = new EstimatorOptions { Model = CnmModel.Load("general"), Array = SensorArray.Linear(8, 0.4) };

        AssertRefused("is for the array ula:8", () => _ = new DoaEstimator(options));
    }

    private static void AssertUnreadable(byte[] bytes) =>
        Assert.Throws<CnmInputException>(() => CnmModel.Load(new MemoryStream(bytes)));
}

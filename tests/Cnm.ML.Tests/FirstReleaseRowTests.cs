using static Cnm.ML.Tests.TestRows;

namespace Cnm.ML.Tests;

/// <summary>The row classes can be read from views that have only the first release's columns.</summary>
public sealed class FirstReleaseRowTests
{
    private readonly MLContext ml = new(seed: 1);

    [Fact]
    public void A_scene_needs_only_its_three_columns()
    {
        IDataView all = ml.Simulated(1);
        IDataView old = ml.Transforms.SelectColumns("Snapshots", "Sources", "Label").Apply(all);

        SceneRow row = ml.Data.CreateEnumerable<SceneRow>(old, reuseRowObject: false).Single();

        Assert.Equal(3, row.Label.Length);
    }

    [Fact]
    public void A_prediction_needs_only_its_seven_columns()
    {
        string[] suffixes = ["", "Std", "Range", "Carrier", "Method", "Warning", "Error"];
        var chain = ml
            .Transforms.EstimateDirections("Angles", "Snapshots", Music, sources: 3)
            .Append(ml.Transforms.SelectColumns([.. suffixes.Select(suffix => $"Angles{suffix}")]));

        Assert.Equal("music", ml.Predictions(chain.Apply(ml.Simulated(1))).Single().AnglesMethod);
    }
}

using System.Text.Json;
using Cnm.IO;
using Cnm.ML;
using Cnm.Server;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.ML;
using static Cnm.Testing.Scenes;

namespace Cnm.Serving.Tests;

public sealed class ElevationTests : ServerFixture
{
    private static readonly SensorArray Grid = SensorArray.Rectangular(3, 3);
    private static readonly LabelledScene Pair = FromAbove(Grid, [-120, 40], [60, 30]);

    [Fact]
    public async Task A_request_asks_for_elevations_and_a_line_says_that_it_cannot()
    {
        await StartAsync();

        JsonElement asked = await EstimateAsync("array=ura:3x3&elevation", PairFile());
        JsonElement plain = await EstimateAsync("array=ura:3x3", PairFile());

        AssertIsPair(asked);
        Assert.Equal(2, asked.GetProperty("elevation_std_deg").GetArrayLength());
        Assert.False(plain.TryGetProperty("elevations_deg", out _));
        await AssertProblemAsync(400, "is a line", await PostAsync("elevation=true"));
        Assert.Contains("elevation_std_deg", await Http.GetStringAsync("openapi/v1.json"));
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public async Task The_zip_or_the_server_sets_the_default_and_a_request_overrules_it(bool saved, bool started)
    {
        await StartAsync(new ServerOptions { Model = MusicZip(saved), Elevation = started });

        AssertIsPair(await EstimateAsync(body: PairFile()));
        Assert.False((await EstimateAsync("elevation=false", PairFile())).TryGetProperty("elevations_deg", out _));
    }

    [Fact]
    public async Task A_simulated_source_stands_at_the_peak_of_its_sky_map()
    {
        await StartAsync(new ServerOptions { Elevation = true });

        HttpResponseMessage scene = await Http.GetAsync("v1/simulate?scenario=sources&array=ura:3x3&elevation=30:60");
        JsonElement answer = await EstimateAsync("array=ura:3x3&spectra", await scene.Content.ReadAsByteArrayAsync());

        JsonElement sky = answer.GetProperty("sky");
        double[][] decibels = sky.GetProperty("db").Deserialize<double[][]>();
        int row = Array.FindIndex(decibels, values => values.Contains(0));
        int column = Array.IndexOf(decibels[row], 0);
        AssertAngles(Header("X-Angles-Deg"), [Angles(sky)[column]], 1);
        AssertAngles(Header("X-Elevations-Deg"), [sky.GetProperty("elevations_deg")[row].GetDouble()], 1);

        double[] Header(string name) => JsonSerializer.Deserialize<double[]>(scene.Headers.GetValues(name).Single());
    }

    [Fact]
    public void A_pool_adds_elevations_to_a_model_that_can_tell_them()
    {
        using ServiceProvider services = new ServiceCollection()
            .AddCnmElevationEnginePool(MusicZip(elevation: false))
            .BuildServiceProvider();
        var pool = services.GetRequiredService<PredictionEnginePool<SceneRow, ElevationPrediction>>();

        Assert.Equal(30, pool.Predict(SceneRow.Of(Pair)).AnglesElevation[1], 0.3);
        AssertRefused("is a line", () => new ServiceCollection().AddCnmElevationEnginePool("general"));
    }

    private static void AssertIsPair(JsonElement answer)
    {
        AssertAngles(Pair.AnglesDeg, Angles(answer), 0.3);
        Assert.Equal(60, answer.GetProperty("elevations_deg")[0].GetDouble(), 0.3);
        Assert.Equal(30, answer.GetProperty("elevations_deg")[1].GetDouble(), 0.3);
    }

    private byte[] PairFile()
    {
        LabelledFile.Write(Folder.PathOf("pair.npz"), [Pair], count: 1);
        return File.ReadAllBytes(Folder.PathOf("pair.npz"));
    }

    private string MusicZip(bool elevation)
    {
        var options = new EstimatorOptions
        {
            Array = Grid,
            Method = DoaMethod.Music,
            Elevation = elevation,
        };
        DirectionsEstimator stage = new MLContext().Transforms.EstimateDirections("Angles", "Snapshots", options, 2);
        File.WriteAllBytes(Folder.PathOf("model.zip"), Zips.Of(stage, Array.Empty<SceneRow>()));
        return Folder.PathOf("model.zip");
    }
}

using System.IO.Compression;
using System.Net.Http.Json;
using System.Text.Json;
using Cnm.ML;
using Cnm.Server;
using static Cnm.Testing.Scenes;

namespace Cnm.Serving.Tests;

public sealed class EstimateTests : ServerFixture
{
    [Fact]
    public async Task A_file_is_answered_as_the_command_line_answers_it()
    {
        await StartAsync();
        JsonElement printed = CnmProcess.Run("estimate", CapturePath, "--sources", "2", "--format", "json").Json[0];

        JsonElement served = await EstimateAsync("sources=2");

        Assert.Equal(FieldNames(printed), FieldNames(served));
        AssertAngles(Angles(printed), Angles(served), 1e-4);
        Assert.Equal("esprit", Method(await EstimateAsync("method=esprit")));

        static IEnumerable<string> FieldNames(JsonElement row) => row.EnumerateObject().Select(field => field.Name);
    }

    [Theory]
    [InlineData("cnm")]
    [InlineData("likelihood")]
    public async Task Error_bars_always_come_and_an_explanation_when_it_is_asked_for(string method)
    {
        await ServeAsync(Zips.Of(Names.Parse<DoaMethod>(method, "method")));

        JsonElement plain = await EstimateAsync("sources=2");
        JsonElement explained = await EstimateAsync("sources=2&explain=true");

        Assert.Equal(method, Method(plain));
        Assert.Equal(2, plain.GetProperty("std_deg").GetArrayLength());
        Assert.False(plain.TryGetProperty("explanation", out _));
        AssertAngles(Angles(plain), Angles(explained), 1e-4);
        Assert.NotEqual(0, explained.GetProperty("explanation").GetProperty("search").GetArrayLength());
        Assert.Contains("no explanation", (await EstimateAsync("method=music&explain")).GetRawText());
    }

    [Fact]
    public async Task Json_is_a_capture_too_and_on_any_line_of_sensors()
    {
        await StartAsync();
        Snapshots scene = PlaneWaves(SensorArray.Linear(5), [17]);
        Complex32[][] rows = [.. scene.Samples.ToArray().Chunk(scene.Count)];
        var parts = new
        {
            real = rows.Select(row => row.Select(x => x.Real)),
            imag = rows.Select(row => row.Select(x => x.Imaginary)),
        };
        var pairs = new { snapshots = rows.Select(row => row.Select(x => new[] { x.Real, x.Imaginary })) };

        AssertAngles([17], Angles(await AnswerAsync(await Http.PostAsJsonAsync("v1/estimate", parts))), 0.2);
        AssertAngles([17], Angles(await AnswerAsync(await Http.PostAsJsonAsync("v1/estimate", pairs))), 0.2);
    }

    [Theory]
    [InlineData("sources=8", 0, 400, "1 to 7")]
    [InlineData("source=2", 0, 400, "no parameter 'source'")]
    [InlineData("array=positions.csv", 0, 400, "not an array")]
    [InlineData("window=1,5", 0, 400, "whole number")]
    [InlineData("", 100, 400, "format is unknown")]
    [InlineData("", 70_000, 413, "too large")]
    public async Task Bad_requests_get_problem_details(string query, int zeros, int status, string cause)
    {
        await StartAsync(new ServerOptions { MaxBodyBytes = 1 << 16 });

        await AssertProblemAsync(status, cause, await PostAsync(query, zeros > 0 ? new byte[zeros] : null));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("general")]
    [InlineData("music.zip")]
    public async Task Audio_is_estimated_whichever_model_is_served(string model)
    {
        if (model == "music.zip")
        {
            model = Folder.PathOf(model);
            File.WriteAllBytes(model, Zips.Of(DoaMethod.Music));
        }

        await StartAsync(new ServerOptions { Model = model });

        // Sound takes two samples along each gap, and a wave that takes one comes from 30°.
        byte[] wav = Recordings.NoiseWav([0, 1, 2, 3]);
        string microphones = $"array=xyz:0,0;1,0;2,0;3,0&frequency={Recordings.AudioRateHz / 2}";
        JsonElement answer = await EstimateAsync(microphones, wav);

        Assert.Equal("onsets", Method(answer));
        AssertAngles([30], Angles(answer), 0.5);
        await AssertProblemAsync(400, "microphones' positions", await PostAsync("", wav));
    }

    [Fact]
    public async Task A_small_body_that_unpacks_to_a_large_capture_is_answered_whole()
    {
        await StartAsync();
        Snapshots scene = PlaneWaves(Ula8, [12], snapshots: 100);
        var scenes = Enumerable.Repeat(new LabelledScene(scene, [12]), 200);
        IO.LabelledFile.Write(CapturePath, scenes, count: 200);
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(File.ReadAllBytes(CapturePath));

        HttpResponseMessage response = await PostAsync("sources=1&method=root-music", packed.ToArray());

        string[] lines = (await response.Content.ReadAsStringAsync()).TrimEnd().Split('\n');
        JsonElement[] answers = [.. lines.Select(line => JsonElement.Parse(line))];
        Assert.Equal(Enumerable.Range(0, 200), answers.Select(answer => answer.GetProperty("scene").GetInt32()));
        AssertAngles([12], Angles(answers[^1]), 0.2);
    }

    [Fact]
    public async Task A_zip_is_served_whatever_its_columns_are_called()
    {
        var ml = new MLContext();
        var pipeline = ml
            .Transforms.Conversion.ConvertType("Wide", nameof(OwnRow.Iq), Microsoft.ML.Data.DataKind.Double)
            .Append(ml.Transforms.EstimateDirections("Found", "Wide", new EstimatorOptions { Array = Ula8 }));
        await ServeAsync(Zips.Of(pipeline, Array.Empty<OwnRow>()));

        AssertAngles([-20, 35], Angles(await EstimateAsync()), 0.2);
    }

    [Fact]
    public async Task A_pipeline_that_changes_the_samples_runs_whole_or_not_at_all()
    {
        var ml = new MLContext();
        var pipeline = ml
            .Transforms.Concatenate("Joined", "Snapshots", "Label")
            .Append(ml.Transforms.EstimateDirections("Angles", "Joined", new EstimatorOptions { Array = Ula8 }));
        await ServeAsync(Zips.Of(pipeline, Array.Empty<SceneRow>()));

        AssertAngles([-20, 35], Angles(await EstimateAsync()), 0.2);
        await AssertProblemAsync(400, "changes the samples", await PostAsync("method=esprit"));
    }

    [Fact]
    public async Task A_fresh_process_serves_a_zip_follows_it_and_logs_a_damaged_one()
    {
        string model = Folder.PathOf("model.zip");
        string next = Folder.PathOf("next.zip");
        File.WriteAllBytes(model, Zips.Of(DoaMethod.Music));
        string url = $"http://127.0.0.1:{Background.FreePort()}";
        Http.BaseAddress = new Uri(url);
        using Background server = Background.Cnm("serve", "--model", model, "--urls", url).Printed("Listening");

        File.WriteAllText(model, "PK\u0003\u0004 and no more");
        server.Printed("The old model goes on serving");
        Assert.Equal("music", Method(await EstimateAsync()));
        File.Copy(Repository.PathOf("tests/formats/pipeline-1.zip"), next);
        File.Move(next, model, overwrite: true);
        server.Printed("Serving the new");

        AssertAngles([-20, 35], Angles(await EstimateAsync("sources=2")), 0.2);
        Assert.Equal("cnm", Method(await EstimateAsync()));
        Assert.Equal(0, server.Terminate());
    }

    private Task ServeAsync(byte[] zip)
    {
        string model = Folder.PathOf("model.zip");
        File.WriteAllBytes(model, zip);
        return StartAsync(new ServerOptions { Model = model });
    }

    private sealed class OwnRow
    {
        public float[] Iq { get; set; }
    }
}

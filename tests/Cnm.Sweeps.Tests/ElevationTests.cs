using System.IO.Compression;
using Cnm.IO;
using Cnm.Sweeps.Storage;
using Cnm.Sweeps.Work;
using static Cnm.Testing.Scenes;

namespace Cnm.Sweeps.Tests;

/// <summary>Sweeps whose errors are angles on the sphere.</summary>
public sealed class ElevationTests : IDisposable
{
    private const string Simulated = "scenario: snr, values: [10], array: 'ura:3x3'";

    private static readonly SensorArray Grid = SensorArray.Rectangular(3, 3);

    private readonly ScratchFolder folder = new();

    [Fact]
    public async Task One_source_is_found_as_well_as_the_bound_allows_and_the_files_have_both_angles()
    {
        SweepResults results = await Embedded.RunAsync(
            folder,
            $$"""
            scenes: 200
            conditions: { sources: 1, elevation: [30, 60] }
            sweeps: [{ {{Simulated}}, methods: [music, crb] }]
            """
        );
        results.Save(folder.Root);

        // A scene's error is the length of a nearly round Gaussian, whose mean is √π/2 of its RMS.
        SweepRow music = results.Rows[0];
        SweepRow bound = results.Rows[1];
        Assert.Equal(Math.Sqrt(Math.PI) / 2, music.Errors.RmspeDeg / bound.Errors.RmspeDeg, 0.1);
        Assert.InRange(music.ElevationRmspeDeg.Value, music.Errors.RmspeDeg / 2, music.Errors.RmspeDeg);
        Assert.Null(bound.BearingRmspeDeg);
        Assert.EndsWith(",bearing_rmspe_deg,elevation_rmspe_deg", File.ReadLines(folder.PathOf("results.csv")).First());
        Assert.Contains("degrees on the sphere", File.ReadAllText(folder.PathOf("report.html")));
    }

    [Fact]
    public async Task Captures_are_scored_against_their_elevations_and_mirrored_if_below()
    {
        // The labels are 2° off in bearing, which at 60° up is 1° on the sphere.
        WriteCaptures(scene => scene with { AnglesDeg = [scene.AnglesDeg[0] + 2], ElevationsDeg = [-60] });
        const string Plan = "sweeps: [{ data: room.npz, array: 'ura:3x3', elevation: true, methods: [music] }]";

        SweepRow row = Assert.Single((await Embedded.RunAsync(folder, Plan)).Rows);

        Assert.Equal(1, row.Errors.RmspeDeg, 0.1);
        Assert.Equal(2, row.BearingRmspeDeg.Value, 0.1);
        Assert.Equal(0, row.ElevationRmspeDeg.Value, 0.1);
        Assert.Contains("mirror images", Assert.Single(SweepPlan.Parse(Plan, folder.Root).Warnings));
    }

    [Fact]
    public void Elevations_in_a_file_change_no_key_unless_they_are_asked_for()
    {
        const string Settings = "data: room.npz, array: 'ura:3x3', methods: [music]";
        WriteCaptures(scene => scene with { ElevationsDeg = null });
        string[] without = Embedded.KeysOf(Parse(Settings));
        AssertRefused("no elevations", () => Parse($"{Settings}, elevation: true"));

        WriteCaptures(scene => scene);

        Assert.Equal(without, Embedded.KeysOf(Parse(Settings)));
        Assert.Empty(without.Intersect(Embedded.KeysOf(Parse($"{Settings}, elevation: true"))));
    }

    [Fact]
    public void Stored_captures_with_elevations_are_those_of_their_file()
    {
        ZipFile.ExtractToDirectory(Repository.PathOf("tests/formats/sweep-3.zip"), folder.Root);

        IEnumerable<LabelledScene> stored = Embedded
            .Stored(folder.Root, StoreKeys.Captures)
            .Keys.SelectMany(path => CaptureBlock.Unpack(File.ReadAllBytes(path)));

        Assert.Equal(Labels(LabelledFile.Read(folder.PathOf("captures.npz"))), Labels(stored));

        static IEnumerable<(double, double)> Labels(IEnumerable<LabelledScene> scenes) =>
            scenes.Select(scene => (scene.AnglesDeg[0], scene.ElevationsDeg[0])).Order();
    }

    [Theory]
    [InlineData("scenario: snr, conditions: { elevation: 30 }, methods: [crb]", "is a line")]
    [InlineData(Simulated + ", conditions: { elevation: [-10, 60] }, methods: [music]", "is flat")]
    [InlineData(Simulated + ", conditions: { elevation: [0, 100] }, methods: [music]", "from -90 to 90")]
    [InlineData(Simulated + ", conditions: { elevation: 30 }, methods: [sbl]", "sbl does not estimate elevation")]
    [InlineData(Simulated + ", conditions: { elevation: 30 }, methods: [onnx:net.onnx]", "bearings alone")]
    public void What_cannot_be_scored_on_the_sphere_is_refused_before_any_work_starts(string settings, string cause) =>
        AssertRefused(cause, () => Parse(settings));

    public void Dispose() => folder.Dispose();

    private void WriteCaptures(Func<LabelledScene, LabelledScene> change)
    {
        const int Count = 8;
        IEnumerable<LabelledScene> scenes = Enumerable
            .Range(0, Count)
            .Select(index => FromAbove(Grid, [(45 * index) - 170], [60], seed: index));
        LabelledFile.Write(folder.PathOf("room.npz"), scenes.Select(change), Count);
    }

    private SweepPlan Parse(string settings) => SweepPlan.Parse($"sweeps: [{{ {settings} }}]", folder.Root);
}

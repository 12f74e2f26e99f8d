using System.IO.Compression;
using Cnm.Sweeps.Work;

namespace Cnm.Sweeps.Tests;

/// <summary>Output folders of every format, as their releases wrote them.</summary>
public sealed class StoredStateTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    [Fact]
    public void Sweep_state_of_format_1_gives_its_results()
    {
        string[] saved = Extract(version: 1);

        CnmProcess.Run("sweep", "report", folder.Root).Succeeded();

        // Three columns have been added since. Shards of that format do not say which scenes were resolved.
        string[] expected = [saved[0] + ",resolved,seeds,seed_spread_deg", .. saved[1..].Select(row => row + ",,1,")];
        Assert.Equal(expected, File.ReadAllLines(folder.PathOf("results.csv")));
        Assert.Equal(Recipe.DaMusic, CnmModel.Load(folder.PathOf("models/snr.da-music.cnm")).Info.Recipe);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Sweep_state_of_a_later_format_gives_its_results(int version)
    {
        string[] saved = Extract(version);

        CnmProcess.Run("sweep", "report", folder.Root).Succeeded();

        Assert.Equal(saved, File.ReadAllLines(folder.PathOf("results.csv")));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_stored_plan_still_has_the_keys_under_which_its_work_was_stored(int version)
    {
        Extract(version);

        var plan = SweepPlan.Load(folder.PathOf("plan.yaml"));

        string[] keys = [.. Embedded.KeysOf(plan), .. plan.Files.Keys];
        Assert.True(keys.Length >= 3);
        Assert.All(keys, key => Assert.True(File.Exists(folder.PathOf($"state/{key}")), key));
    }

    [Fact]
    public void A_later_release_keeps_the_shards_of_published_methods_and_computes_its_own_again()
    {
        SweepSpec now = SweepPlan
            .Parse("{ scenes: 9, sweeps: [{ scenario: snr, values: [0], methods: [music, crb, cnm] }] }")
            .Spec;
        SweepSpec later = now with { Release = "99.0.0" };

        KeyedUnit shared = Assert.Single(
            now.Units().IntersectBy(later.Units().Select(unit => unit.Key), unit => unit.Key)
        );

        Assert.Equal(2, later.Units().Count());
        Assert.Equal("scenes 0 to 8 of music, crb", shared.Unit.Description);
    }

    [Theory]
    [InlineData("0.1.0", 4000)]
    [InlineData("0.2.0", 500)]
    public void The_first_release_keeps_its_long_shards_of_cnm(string release, int scenes)
    {
        SweepSpec spec = SweepPlan.Parse("sweeps: [{ scenario: snr, values: [0], methods: [cnm] }]").Spec;

        var first = (ShardUnit)(spec with { Release = release }).Units().First().Unit;

        Assert.Equal(scenes, first.Count);
    }

    [SkippableFact]
    public async Task A_sweep_that_the_first_release_left_half_done_keeps_its_units_and_finishes()
    {
        string stored = Repository.Shared("released/0.1.0/stored");
        string half = Path.Combine(stored, "half");
        foreach (string file in Directory.GetFiles(half, "*", SearchOption.AllDirectories))
            AtomicFile.Write(folder.PathOf(Path.GetRelativePath(half, file)), File.ReadAllBytes(file));

        SweepResults results = await Embedded.RunAsync(folder, File.ReadAllText(Path.Combine(stored, "plan.yaml")));

        // It had the model and three of its six shards. A unit under a new key would be one more.
        Assert.Single(Embedded.Stored(folder.Root, "model"));
        Assert.Equal(6, Embedded.Stored(folder.Root, "shard").Count);
        List<SweepRow> expected = ResultsCsv.Read(Path.Combine(stored, "results.csv"));
        Assert.Equal(expected.Count, results.Rows.Count);
        foreach ((SweepRow then, SweepRow now) in expected.Zip(results.Rows))
            Assert.Equal(then.Errors.RmspeDeg, now.Errors.RmspeDeg, then.Errors.StandardError);
    }

    public void Dispose() => folder.Dispose();

    /// <summary>Unpacks a stored folder without its results.csv, and gives that file's lines.</summary>
    private string[] Extract(int version)
    {
        ZipFile.ExtractToDirectory(Repository.PathOf($"tests/formats/sweep-{version}.zip"), folder.Root);
        string[] saved = File.ReadAllLines(folder.PathOf("results.csv"));
        File.Delete(folder.PathOf("results.csv"));
        return saved;
    }
}

using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using Cnm.IO;
using Cnm.Sweeps.Work;
using static Cnm.Testing.Scenes;

namespace Cnm.Sweeps.Tests;

/// <summary>Sweeps over labelled captures of a warped array: 40 placements, each seen four times.</summary>
public sealed class DataTests : IDisposable
{
    private const int Placements = 40;
    private const int Repeats = 4;

    private static readonly LabelledScene[] Captures = [.. Enumerable.Range(0, Placements * Repeats).Select(Capture)];

    private readonly ScratchFolder folder = new();

    public DataTests()
    {
        string path = folder.PathOf("room.npz");
        LabelledFile.Write(path, Captures, Captures.Length);
        AddVariable(path, "placement", [.. Captures.Select((_, scene) => 100.0 + (scene % Placements))]);
        AddVariable(path, "wall", [.. Captures.Select(scene => scene.AnglesDeg[0] < 0 ? 1.0 : 2.0)]);
        AddVariable(path, "room", new double[Captures.Length]);
        AddVariable(path, "short", [1, 2, 3]);
    }

    [Fact]
    public async Task Every_capture_is_scored_once_and_by_the_fit_that_never_saw_its_group()
    {
        const int Folds = 2;
        SweepResults results = await Embedded.RunAsync(
            folder,
            """
            sweeps:
              - data: room.npz
                group: placement
                folds: 2
                methods: [cnm-music, music]
                train: { steps: 0, width: 4 }
            """
        );

        var music = new DoaEstimator(new EstimatorOptions { Array = Ula8, Method = DoaMethod.Music });
        DoaEstimator[] fits = [.. Enumerable.Range(1, Folds).Select(FitOfFold)];
        double[] nominal = [.. Captures.Select(scene => ErrorOf(music, scene))];
        double[] fitted = [.. Captures.Select((scene, i) => ErrorOf(fits[i % Placements % Folds], scene))];
        Assert.Equal(["cnm-music", "music"], results.Rows.Select(row => row.MethodName));
        Assert.All(results.Rows, row => Assert.Equal(Captures.Length, row.Errors.Scenes));
        Assert.Equal(fitted.Average(), results.Rows[0].Errors.RmspeDeg, 1e-5);
        Assert.Equal(nominal.Average(), results.Rows[1].Errors.RmspeDeg, 1e-5);
        Assert.True(fitted.Average() < nominal.Average() / 10);

        // With groups of one size, the standard error is that of the groups' means.
        double[] means = [.. nominal.Index().GroupBy(e => e.Index % Placements, e => e.Item).Select(g => g.Average())];
        double squares = means.Sum(mean => Math.Pow(mean - nominal.Average(), 2));
        Assert.Equal(Math.Sqrt(squares / (Placements - 1) / Placements), results.Rows[1].Errors.StandardError, 1e-5);

        DoaEstimator FitOfFold(int fold) =>
            new(new EstimatorOptions { Model = results.Models[$"room.fold-{fold}"], Method = DoaMethod.CnmMusic });
    }

    [Theory]
    [InlineData("data: room.npz, group: placement", 40, 5)]
    [InlineData("data: room.npz", 40, 5)]
    [InlineData("data: room.npz, group: wall", 2, 2)]
    [InlineData("data: [room.npz, room.npz], group: placement, folds: 3", 40, 3)]
    public void No_bearing_is_on_both_sides_of_a_fit(string settings, int groups, int folds)
    {
        SweepPlan plan = Parse($"{settings}, methods: [cnm], train: {{ steps: 1 }}");
        Dictionary<string, WorkUnit> units = plan.Spec.Units().ToDictionary(unit => unit.Key, unit => unit.Unit);

        Assert.Equal(groups, plan.Spec.Experiments[0].Data.GroupSizes.Count);
        Assert.Equal(folds, units.Values.OfType<TrainingUnit>().Count());
        foreach (IGrouping<string, ShardUnit> fold in units.Values.OfType<ShardUnit>().GroupBy(shard => shard.ModelKey))
        {
            double[] tested = BearingsIn(fold.Select(shard => shard.Captures));
            double[] fitted = BearingsIn(((TrainingUnit)units[fold.Key]).Captures);
            Assert.Empty(tested.Intersect(fitted));
            Assert.Equal(Placements, tested.Length + fitted.Length);
        }

        double[] BearingsIn(IEnumerable<string> blocks) =>
            [.. blocks.SelectMany(key => CaptureBlock.Unpack(plan.Files[key])).Select(s => s.AnglesDeg[0]).Distinct()];
    }

    [Fact]
    public void A_list_of_files_can_be_grouped_by_file()
    {
        LabelledFile.Write(folder.PathOf("a.npz"), Captures[..3], 3);
        LabelledFile.Write(folder.PathOf("b.npz"), Captures[3..5], 2);

        SweepPlan plan = Parse("data: [a.npz, b.npz], group: file, methods: [music]");

        Assert.Equal([3, 2], plan.Spec.Experiments[0].Data.GroupSizes);
    }

    [Fact]
    public void A_changed_capture_changes_the_key_of_its_own_shard_only()
    {
        const string Settings = "data: room.npz, methods: [music]";
        string[] before = Embedded.KeysOf(Parse(Settings));
        LabelledScene changed = Captures[0] with { Snapshots = Captures[0].Snapshots.Conjugate() };
        LabelledFile.Write(folder.PathOf("room.npz"), [changed, .. Captures[1..]], Captures.Length);

        Assert.Single(Embedded.KeysOf(Parse(Settings)).Except(before));
    }

    [Theory]
    [InlineData("data: none.npz, methods: [music]", "none.npz")]
    [InlineData("data: room.npz, group: place, methods: [music]", "no variable 'place'. Group by one of:")]
    [InlineData("data: room.npz, group: short, methods: [music]", "one finite number for each scene")]
    [InlineData("data: room.npz, group: wall, folds: 3, methods: [music]", "cannot fill 3 folds")]
    [InlineData("data: room.npz, group: room, methods: [cnm], train: { steps: 1 }", "all in one group")]
    [InlineData("data: room.npz, methods: [crb]", "Captures have none")]
    [InlineData("data: room.npz, array: 'ula:5', methods: [music]", "sensors")]
    [InlineData("data: room.npz, scenario: snr, methods: [music]", "The key 'scenario' is unknown here")]
    public void A_mistake_is_refused_before_any_work_starts(string settings, string cause) =>
        AssertRefused(cause, () => Parse(settings));

    [Fact]
    public void Positions_in_metres_are_steered_at_the_signal_and_not_the_tuner()
    {
        // A tone a quarter of the rate above a tuner at 14 MHz is at 15 MHz, where 10 m are half a wavelength.
        const string Metadata = """
            {"global":{"core:datatype":"cf32_le","core:num_channels":2,"core:sample_rate":4e6},
            "captures":[{"core:sample_start":0,"core:frequency":14e6}]}
            """;
        Complex32[] cycle = [1, Complex32.ImaginaryOne, -1, -Complex32.ImaginaryOne];
        Complex32[] samples = [.. Enumerable.Range(0, 2 * 1024).Select(i => cycle[i / 2 % cycle.Length])];
        File.WriteAllText(folder.PathOf("rx.sigmf-meta"), Metadata);
        File.WriteAllBytes(folder.PathOf("rx.sigmf-data"), MemoryMarshal.AsBytes<Complex32>(samples));
        File.WriteAllText(folder.PathOf("list.csv"), "file,angles_deg\nrx.sigmf-meta,0\n");
        File.WriteAllText(folder.PathOf("masts.csv"), "x,y\n0,0\n10,0\n");

        SweepPlan plan = Parse("data: list.csv, array: masts.csv, methods: [music]");

        Assert.Equal(0.5, plan.Spec.Experiments[0].Scenario.Array.ApertureWavelengths, 0.001);
    }

    [Fact]
    public void A_silent_capture_is_named()
    {
        LabelledScene silent = Captures[1] with { Snapshots = Captures[1].Snapshots.Changed((_, _, _) => 0) };
        LabelledFile.Write(folder.PathOf("room.npz"), [Captures[0], silent], 2);

        AssertRefused("scene 1: The capture is silent", () => Parse("data: room.npz, methods: [music]"));
    }

    public void Dispose() => folder.Dispose();

    private static LabelledScene Capture(int scene)
    {
        double[] anglesDeg = [(3 * (scene % Placements)) - 58.5];
        return new LabelledScene(PlaneWaves(Ula8, anglesDeg, 25, 16, seed: scene, gain: WarpedGain), anglesDeg);
    }

    private static double ErrorOf(DoaEstimator estimator, LabelledScene scene)
    {
        var anglesDeg = new double[1];
        estimator.Estimate(scene.Snapshots.Samples.Span, anglesDeg);
        return Math.Abs(anglesDeg[0] - scene.AnglesDeg[0]);
    }

    private static void AddVariable(string npz, string name, double[] values)
    {
        string header = $"{{'descr': '<f8', 'fortran_order': False, 'shape': ({values.Length},), }}\n";
        using ZipArchive zip = ZipFile.Open(npz, ZipArchiveMode.Update);
        using Stream npy = zip.CreateEntry($"{name}.npy").Open();
        npy.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header)]);
        npy.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    private SweepPlan Parse(string settings) => SweepPlan.Parse($"sweeps: [{{ {settings} }}]", folder.Root);
}

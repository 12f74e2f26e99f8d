using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using Cnm.IO;
using static Cnm.Testing.Scenes;

namespace Cnm.Cli.Tests;

public sealed class CommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public CommandTests() => Save("a.npz", PlaneWaves(Ula8, [-20, 35]), -20, 35);

    [SkippableFact]
    public void Every_reference_case_has_its_expected_outcome()
    {
        IEnumerable<string[]> cases = File.ReadLines(Repository.Shared("formats/cases.csv"))
            .Skip(1)
            .Select(line => line.Split(','));

        Assert.All(cases, cells => AssertOutcome(files: cells[0], flags: cells[1], expected: cells[2].Split(' ')));

        static void AssertOutcome(string files, string flags, string[] expected)
        {
            string[] arguments = $"estimate {files} {flags} --format json".Split(' ');
            CnmResult result = CnmProcess.RunIn(Repository.Shared("formats"), arguments);
            if (expected is ["refuse"])
            {
                Assert.Equal((2, "", "error: "), (result.Status, result.Output, result.Errors[..7]));
                return;
            }

            IEnumerable<double> angles = expected
                .Except(["warn"])
                .Select(angle => double.Parse(angle, CultureInfo.InvariantCulture));
            bool deservesWarning = expected.Contains("warn") || files == "five-snapshots.npy";
            AssertAngles(angles, Numbers(result.Succeeded().Json.Single(), "angles_deg"), 1.5);
            Assert.Equal(deservesWarning, result.Errors.StartsWith("warning: ", StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData("estimate", "Required argument")]
    [InlineData("estimate missing.npy", "no file 'missing.npy'")]
    [InlineData("estimate a.npz --soruces 2", "no option --soruces")]
    [InlineData("estimate a.npz --method muzak", "root-music")]
    [InlineData("estimate a.npz --model a.npz", "ML.NET")]
    [InlineData("estimate a.npz --band 1:2", "--rate")]
    [InlineData("estimate a.npz --reference-bearing 5", "--reference FILE")]
    [InlineData("simulate --scenario snr --set mixd=true --out b.npz", "min-separation, mixed")]
    [InlineData("estimate a.npz --model general --array uca:8:0.5", "is for the array ula:8")]
    [InlineData("estimate a.npz --plot a.npz", ".png or .svg")]
    [InlineData("simulate --scenario correlated --value 2 --out b.npz", "from 0 to 1")]
    [InlineData("train --out b.cnm", "either --scenario")]
    [InlineData("train --data a.npz --out a.npz", "ends in .cnm")]
    [InlineData("sweep status .", "holds no sweep")]
    public void Bad_input_gets_status_2_and_its_cause_without_a_stack_trace(string line, string cause)
    {
        CnmResult result = Run(line);

        Assert.Equal((2, ""), (result.Status, result.Output));
        Assert.Contains(cause, result.Errors);
        Assert.DoesNotContain("   at ", result.Errors);
    }

    [Fact]
    public void A_bad_file_stops_no_other_and_a_name_stays_text()
    {
        File.Copy(folder.PathOf("a.npz"), folder.PathOf("=1,2.npz"));

        CnmResult result = Run("estimate missing.npz =1,2.npz --format csv");

        Assert.Equal(2, result.Status);
        Assert.StartsWith("\"'=1,2.npz\",0,,cnm,-", result.Output.Split('\n')[1], StringComparison.Ordinal);
    }

    [Fact]
    public void Windows_follow_a_moving_source_and_are_drawn()
    {
        var ring = SensorArray.Circular(5, 0.4);
        IEnumerable<Snapshots> parts = Enumerable
            .Range(0, 5)
            .Select(i => PlaneWaves(ring, [170 + (5 * i)], snapshots: 64, seed: i));
        SaveRaw("long.cf32", parts.SelectMany(Interleaved));

        JsonElement[] rows = Run("estimate long.cf32 --array uca:5:0.4 --window 64 --plot track.svg --format json")
            .Succeeded()
            .Json;

        Assert.Equal(5, rows.Length);
        Assert.All(rows, row =>
            AssertAngles([170 + (5 * row.GetProperty("scene").GetInt32())], Numbers(row, "angles_deg"), 0.7)
        );
        Assert.Contains("Bearing", File.ReadAllText(folder.PathOf("track.svg")));
    }

    [Fact]
    public void Patterns_channels_a_band_and_a_reference_work_together()
    {
        static Complex Receiver(int sensor, double _) => Complex.FromPolarCoordinates(1, 1.9 * sensor * sensor);
        var line = SensorArray.Linear(4);
        SaveChannels("rx", PlaneWaves(line, [25], snapshots: 2000, gain: Receiver));
        SaveChannels("ref", PlaneWaves(line, [-10], snapshots: 2000, seed: 2, gain: Receiver));

        CnmResult result = Run(
            "estimate rx*.cf32 --per-sensor --channels 2:0 --array ula:3 --rate 1e6 --band=-2e5:1e5 "
                + "--reference ref?.cf32 --reference-bearing 10 --method mle --sources 1 --format json"
        );

        // A line whose channels run backwards sees every bearing mirrored.
        AssertAngles([-25], Numbers(result.Succeeded().Json.Single(), "angles_deg"), 0.3);

        void SaveChannels(string stem, Snapshots scene)
        {
            foreach ((int m, Complex32[] row) in scene.Samples.ToArray().Chunk(scene.Count).Index())
                SaveRaw($"{stem}{m}.cf32", row);
        }
    }

    [Fact]
    public void Evaluate_takes_a_reference()
    {
        static Complex Receiver(int sensor, double _) => Complex.FromPolarCoordinates(1, 1.9 * sensor * sensor);
        Save("splitter.npz", PlaneWaves(Ula8, [0], gain: Receiver), 0);
        Save("test.npz", PlaneWaves(Ula8, [40], seed: 2, gain: Receiver), 40);

        CnmResult result = Run("evaluate test.npz --reference splitter.npz --method music --format json");

        Assert.InRange(result.Succeeded().Json.Single().GetProperty("rmspe_deg").GetDouble(), 0, 0.3);
    }

    [Fact]
    public void An_explanation_names_the_fitted_effect_in_every_format()
    {
        const string Line = "estimate echo.npz --array ula:6 --sources 2 --explain --format";
        Save("echo.npz", PlaneWaves(SensorArray.Linear(6), [-20, 35], coherent: true), -20, 35);

        JsonElement explanation = Run($"{Line} json").Succeeded().Json.Single().GetProperty("explanation");
        string[] table = Run($"{Line} table").Succeeded().Output.Split(Environment.NewLine);
        string[] csv = Run($"{Line} csv").Succeeded().Output.TrimEnd().Split(Environment.NewLine);

        JsonElement effect = Assert.Single(explanation.GetProperty("effects").EnumerateArray(), IsCorrelation);
        Assert.Equal(1, effect.GetProperty("size").GetDouble(), 0.05);
        Assert.Contains(table, line => line.StartsWith("  effect: correlated", StringComparison.Ordinal));
        Assert.Contains("effect: correlated", Assert.Single(csv[1..]));

        static bool IsCorrelation(JsonElement effect) => effect.GetProperty("name").GetString().Contains("correlated");
    }

    [Fact]
    public void A_zip_is_a_model_and_a_flag_outranks_its_settings()
    {
        File.Copy(Repository.PathOf("tests/formats/pipeline-1.zip"), folder.PathOf("m.zip"));

        JsonElement saved = Run("estimate a.npz --model m.zip --format json").Succeeded().Json.Single();
        JsonElement changed = Run("estimate a.npz --model m.zip --sources 2 --method music --format json")
            .Succeeded()
            .Json.Single();
        JsonElement scored = Run("evaluate a.npz --model m.zip --format json").Succeeded().Json.Single();

        Assert.Equal(3, Numbers(saved, "angles_deg").Length);
        Assert.Equal("music", changed.GetProperty("method").GetString());
        AssertAngles([-20, 35], Numbers(changed, "angles_deg"), 0.3);
        Assert.InRange(scored.GetProperty("rmspe_deg").GetDouble(), 0, 0.3);
    }

    [Fact]
    public void A_method_without_an_explanation_says_so()
    {
        CnmResult result = Run("estimate a.npz --method music --sources 2 --explain --format csv").Succeeded();

        Assert.Contains("music gave no explanation", result.Errors);
        Assert.EndsWith(",warnings,explanation", result.Output.Split(Environment.NewLine)[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Set_keeps_sources_apart()
    {
        Run("simulate --scenario snr --set min-separation=30 --set mixed=false --scenes 20 --out apart.npz")
            .Succeeded();

        foreach (LabelledScene scene in LabelledFile.Read(folder.PathOf("apart.npz")))
        {
            double[] angles = [.. scene.AnglesDeg.Order()];
            Assert.All(angles.Zip(angles.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 30, 120));
        }
    }

    [Fact]
    public void Joint_models_print_their_ranges_and_carriers()
    {
        Run("simulate --scenario near-field --value 8 --scenes 1 --out near.npz").Succeeded();
        Run("simulate --scenario ofdm --value 0.6 --scenes 1 --out ofdm.npz").Succeeded();

        Assert.All(
            Numbers(Run("estimate near.npz --sources 3 --model near-field-joint --format json").Json[0], "ranges"),
            range => Assert.InRange(range, 7, 9)
        );
        Assert.All(
            Numbers(Run("estimate ofdm.npz --sources 3 --model ofdm-joint --format json").Json[0], "carriers"),
            carrier => Assert.InRange(carrier, 0.53, 0.67)
        );
    }

    [Fact]
    public void Evaluate_prints_the_documented_fields_from_a_list_of_files()
    {
        File.WriteAllText(folder.PathOf("list.csv"), "file,angles_deg\na.npz,-20 35\na.npz,-18 37\n");

        JsonElement[] rows = Run("evaluate list.csv --method music,cnm --format json").Succeeded().Json;

        Assert.Equal(
            ["method", "scenes", "rmspe_deg", "standard_error", "median_deg", "p99_deg", "microseconds_per_scene"],
            rows[0].EnumerateObject().Select(field => field.Name)
        );
        Assert.All(rows, row => Assert.Equal(1, row.GetProperty("rmspe_deg").GetDouble(), 0.05));
    }

    [Fact]
    public void A_stopped_training_run_leaves_a_checkpoint_and_no_model()
    {
        using Background run = Background
            .Cnm("train", "--scenario", "snr", "--steps", "100000", "--out", folder.PathOf("m.cnm"))
            .Printed("loss");

        Assert.Equal(1, run.Terminate());
        Assert.Equal(
            (true, false),
            (File.Exists(folder.PathOf("m.cnm.checkpoint")), File.Exists(folder.PathOf("m.cnm")))
        );
    }

    [Fact]
    public void Estimate_runs_without_libtorch_Orleans_or_MLNet()
    {
        string[] left =
        [
            "Torch",
            "Orleans",
            "Microsoft.ML",
            "Cnm.Training",
            "Cnm.Silo",
            "Cnm.Sweeps",
            "Cnm.Serving",
            "Cnm.ML",
        ];
        foreach (string file in Directory.GetFiles(Path.GetDirectoryName(CnmProcess.AssemblyPath)))
        {
            string name = Path.GetFileName(file);
            if (!left.Any(name.Contains) && !name.EndsWith("deps.json", StringComparison.Ordinal))
                File.Copy(file, folder.PathOf(name));
        }

        CnmResult result = CnmProcess.Run(
            CnmProcess.Dotnet(
                folder.PathOf("cnm.dll"),
                "estimate",
                folder.PathOf("a.npz"),
                "--model",
                "general",
                "--format",
                "json"
            )
        );

        AssertAngles([-20, 35], Numbers(result.Succeeded().Json[0], "angles_deg"), 0.2);
    }

    [Fact]
    public void Training_on_a_scenario_draws_its_error_against_its_steps()
    {
        Run("train --scenario snr --array ula:4 --set sources=1 --steps 2 --width 8 --out m.cnm --plot curve.svg")
            .Succeeded();

        Assert.Contains("validation scenes", File.ReadAllText(folder.PathOf("curve.svg")), StringComparison.Ordinal);
    }

    [Fact]
    public void Every_command_has_an_example_in_its_help() =>
        Assert.All(
            [
                "estimate",
                "evaluate",
                "track",
                "separate",
                "simulate",
                "train",
                "sweep",
                "sweep run",
                "sweep status",
                "sweep cancel",
                "sweep report",
                "silo",
                "serve",
                "figures",
            ],
            command =>
                Assert.Contains(
                    $"Examples:\n  cnm {command} ",
                    Run($"{command} --help").Succeeded().Output.ReplaceLineEndings("\n")
                )
        );

    public void Dispose() => folder.Dispose();

    private static double[] Numbers(JsonElement row, string name) => row.GetProperty(name).Deserialize<double[]>();

    private static IEnumerable<Complex32> Interleaved(Snapshots scene) =>
        Enumerable
            .Range(0, scene.Count)
            .SelectMany(t => Enumerable.Range(0, scene.Sensors).Select(m => scene.Samples.Span[(m * scene.Count) + t]));

    private void Save(string name, Snapshots scene, params double[] anglesDeg) =>
        LabelledFile.Write(folder.PathOf(name), [new LabelledScene(scene, anglesDeg)], 1);

    private void SaveRaw(string name, IEnumerable<Complex32> samples) =>
        File.WriteAllBytes(folder.PathOf(name), MemoryMarshal.AsBytes<Complex32>(samples.ToArray()));

    private CnmResult Run(string line) => CnmProcess.RunIn(folder.Root, line.Split(' '));
}

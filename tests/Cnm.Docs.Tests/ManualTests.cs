using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Cnm.IO;
using static Cnm.Testing.Scenes;

namespace Cnm.Docs.Tests;

public sealed partial class ManualTests : IDisposable
{
    private static readonly string[] Pages =
    [
        "README.md",
        "CHANGELOG.md",
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}"),
    ];

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> PagesWithCommands => [.. Pages.Where(page => Blocks(page, "sh").Any())];

    [Fact]
    public async Task The_CSharp_is_what_is_compiled_here_and_it_runs()
    {
        string compiled = Words(File.ReadAllText(Repository.PathOf("tests/Cnm.Docs.Tests/Examples.cs")));
        IEnumerable<string> paragraphs = Pages.SelectMany(page => Blocks(page, "csharp")).SelectMany(Paragraphs);
        Assert.All(paragraphs, paragraph => Assert.Contains(Words(paragraph), compiled));
        var circle = SensorArray.Parse("uca:5:0.4");
        WriteScenes("sweep.npz", Enumerable.Range(0, 60).Select(i => Warped(circle, [(6 * i) - 177], i)));
        WriteScenes("test.npz", TestScenes(circle));
        File.Copy(Repository.PathOf("models/general.cnm"), folder.PathOf("live.cnm"));
        var printed = new StringWriter();
        Console.SetOut(printed);
        Environment.CurrentDirectory = folder.Root;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

        Examples.FitAnArray();
        WriteScenes("test.npz", TestScenes(Ula8));
        Examples.OwnRows();
        Examples.Transformers();
        Examples.WithoutMLNet();
        Examples.Separation();
        await Examples.TrackAsync();
        await Examples.SweepAsync();
        await Examples.ServeAsync();

        Environment.CurrentDirectory = AppContext.BaseDirectory;
        Assert.InRange(double.Parse(printed.ToString().Split('°')[0], CultureInfo.InvariantCulture), 0, 0.2);
        Assert.Equal(10, File.ReadAllLines(folder.PathOf("out/api/results.csv")).Length);

        void WriteScenes(string name, IEnumerable<LabelledScene> scenes) =>
            LabelledFile.Write(folder.PathOf(name), scenes, scenes.Count());

        static IEnumerable<LabelledScene> TestScenes(SensorArray array) =>
            Enumerable.Range(0, 10).Select(i => Warped(array, [-40.5 + i, 20.2 + i], 100 + i));

        static LabelledScene Warped(SensorArray array, double[] angles, int seed) =>
            new(PlaneWaves(array, angles, 25, seed: seed, gain: WarpedGain), angles);
    }

    [Fact]
    public void The_readme_shows_what_its_command_prints()
    {
        string[] shown = Blocks("README.md", "text").First().Trim().Split('\n');

        string printed = CnmProcess.RunIn(Repository.Root, "estimate", "examples/capture.npz").Succeeded().Output;

        // Another processor may round the last digit the other way.
        double[] expected = NumbersIn(shown[1]);
        double[] actual = NumbersIn(printed.Trim().Split('\n')[1]);
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 0.02));
    }

    [SkippableTheory]
    [MemberData(nameof(PagesWithCommands))]
    public void The_commands_succeed_on_small_budgets(string page)
    {
        string script = Shrunk(string.Concat(Blocks(page, "sh")).Replace("dotnet run --project src/Cnm.Cli --", "cnm"));
        if (script.Contains("local-cluster"))
            Programs.Require("redis-server");
        int redisPort = Background.FreePort();
        script = script.Replace("6390", $"{redisPort}").Replace("5080", $"{Background.FreePort()}");
        Directory.CreateDirectory(folder.PathOf("cluster/plans"));
        File.Copy(Repository.PathOf("cluster/local-cluster.sh"), folder.PathOf("cluster/local-cluster.sh"));
        Directory.CreateDirectory(folder.PathOf("examples"));
        File.Copy(Repository.PathOf("examples/capture.npz"), folder.PathOf("examples/capture.npz"));
        File.WriteAllText(
            folder.PathOf("cluster/plans/quick.yaml"),
            Shrunk(File.ReadAllText(Repository.PathOf("cluster/plans/quick.yaml")))
        );
        var start = new ProcessStartInfo(
            Programs.Require("bash"),
            ["-ec", $"trap 'cluster/local-cluster.sh stop; kill $(jobs -p) || true' EXIT\n{script}"]
        )
        {
            WorkingDirectory = folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["CNM_REDIS_PORT"] = $"{redisPort}", ["no_proxy"] = "*" },
        };
        start.Environment["PATH"] =
            Path.GetDirectoryName(CnmProcess.AssemblyPath) + Path.PathSeparator + start.Environment["PATH"];

        Assert.DoesNotContain("error:", CnmProcess.Run(start).Succeeded().Errors);
    }

    [Fact]
    public void The_plans_are_sound() =>
        Assert.NotEmpty(
            Pages.SelectMany(page => Blocks(page, "yaml")).Select(plan => Sweeps.SweepPlan.Parse(plan)).ToList()
        );

    [Fact]
    public void Every_link_leads_to_a_file() =>
        Assert.All(Pages.SelectMany(LinkedFiles), target =>
            Assert.True(File.Exists(Repository.PathOf(target)), target)
        );

    public void Dispose() => folder.Dispose();

    private static IEnumerable<string> Blocks(string page, string language) =>
        File.ReadAllText(Repository.PathOf(page))
            .Split($"```{language}\n")
            .Skip(1)
            .Select(rest => rest.Split("```")[0]);

    private static IEnumerable<string> LinkedFiles(string page)
    {
        MatchCollection links = Link().Matches(File.ReadAllText(Repository.PathOf(page)));
        return links.Select(link => Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value));
    }

    private static string[] Paragraphs(string code) => Usings().Replace(code, "").Split("\n\n");

    private static double[] NumbersIn(string line) =>
        [.. Number().Matches(line).Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))];

    /// <summary>Code without its white space, so that a page may lay it out as it likes.</summary>
    private static string Words(string code) => string.Concat(code.Where(c => !char.IsWhiteSpace(c)));

    private static string Shrunk(string text) =>
        Budget().Replace(text, match => match.Value.StartsWith('-') ? "--steps 2" : $"{match.Groups[1].Value}: 2");

    [GeneratedRegex(@"--(?:steps|minutes) \d+|(steps|scenes): \d+")]
    private static partial Regex Budget();

    [GeneratedRegex(@"-?\d+\.\d+")]
    private static partial Regex Number();

    [GeneratedRegex(@"^using [\w.]+;$", RegexOptions.Multiline)]
    private static partial Regex Usings();

    [GeneratedRegex(@"\]\((?!https:)([^)#]+)[^)]*\)")]
    private static partial Regex Link();
}

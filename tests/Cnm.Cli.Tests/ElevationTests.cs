using System.Text.Json;
using Cnm.IO;
using static Cnm.Testing.Scenes;

namespace Cnm.Cli.Tests;

public sealed class ElevationTests : IDisposable
{
    private const string Music = "--array ura:3x3 --method music";

    private static readonly LabelledScene High = FromAbove(SensorArray.Rectangular(3, 3), [10], [60]);

    private readonly ScratchFolder folder = new();

    [Fact]
    public void Estimate_prints_and_draws_elevations_only_when_it_is_asked_to()
    {
        Save(High);

        CnmResult asked = Run($"estimate a.npz {Music} --elevation --plot sky.svg --format json").Succeeded();
        CnmResult plain = Run($"estimate a.npz {Music} --format csv").Succeeded();

        Assert.Equal(60, asked.Json.Single().GetProperty("elevations_deg")[0].GetDouble(), 0.2);
        Assert.Contains("Elevation", File.ReadAllText(folder.PathOf("sky.svg")));
        Assert.StartsWith("file,scene,time_s,method,angles_deg,std_deg,ranges,carriers,warnings", plain.Output);
    }

    [Fact]
    public void Evaluate_gives_three_errors_and_mirrors_labels_below_a_flat_array()
    {
        // The label is 2° off in bearing, which at 60° up is 1° on the sphere.
        Save(High with { AnglesDeg = [12], ElevationsDeg = [-60] });

        CnmResult result = Run($"evaluate a.npz {Music} --elevation --format json").Succeeded();

        JsonElement row = result.Json.Single();
        Assert.Equal(1, row.GetProperty("rmspe_deg").GetDouble(), 0.15);
        Assert.Equal(2, row.GetProperty("bearing_rmspe_deg").GetDouble(), 0.3);
        Assert.Equal(0, row.GetProperty("elevation_rmspe_deg").GetDouble(), 0.15);
        Assert.Contains("mirror images", result.Errors);
    }

    [Fact]
    public void Evaluate_refuses_labels_that_have_no_elevations()
    {
        Save(High with { ElevationsDeg = null });

        CnmResult result = Run($"evaluate a.npz {Music} --elevation");

        Assert.Equal(2, result.Status);
        Assert.Contains("elevations_deg", result.Errors);
    }

    [Theory]
    [InlineData("ura:3x3", 0)]
    [InlineData("xyz:0,0,0;0.4,0,0;0,0.4,0;0,0,0.4", -90)]
    public void Simulate_spreads_sources_over_all_that_the_array_tells_apart(string array, double lowestDeg)
    {
        Run($"simulate --scenario snr --array {array} --elevation --scenes 100 --out a.npz").Succeeded();

        IEnumerable<double> elevationsDeg = LabelledFile.Read(folder.PathOf("a.npz")).SelectMany(s => s.ElevationsDeg);

        Assert.InRange(elevationsDeg.Min(), lowestDeg, lowestDeg + 20);
        Assert.InRange(elevationsDeg.Max(), 70, 90);
    }

    public void Dispose() => folder.Dispose();

    private void Save(LabelledScene scene) => LabelledFile.Write(folder.PathOf("a.npz"), [scene], count: 1);

    private CnmResult Run(string line) => CnmProcess.RunIn(folder.Root, line.Split(' '));
}

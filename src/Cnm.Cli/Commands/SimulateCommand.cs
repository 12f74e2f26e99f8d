using System.CommandLine;
using Cnm.Cli.Options;
using Cnm.Cli.Output;
using Cnm.IO;

namespace Cnm.Cli.Commands;

internal sealed class SimulateCommand : CnmCommand
{
    private const int DefaultScenes = 1000;

    private readonly Option<string?> value = CommonOptions.Text(
        "--value",
        "V",
        "The value of the condition that the scenario varies. Default: its whole training range."
    );
    private readonly Option<int?> scenes = CommonOptions.Positive<int>(
        "--scenes",
        "N",
        $"How many scenes. Default: {DefaultScenes}."
    );
    private readonly Option<string> output = new("--out")
    {
        HelpName = "FILE.npz",
        Description = "Receives X and angles_deg, and elevations_deg if the sources leave the plane.",
        Required = true,
    };
    private readonly ScenarioFlags scenario;
    private readonly ArrayOptions array;
    private readonly ElevationFlag elevation;

    public SimulateCommand()
        : base(
            "simulate",
            "Writes labelled scenes of a scenario.",
            "cnm simulate --scenario imperfections --value 1 --scenes 1000 --out test.npz",
            "cnm simulate --scenario snr --value 0 --set correlated=0.9 --array uca:8:0.485 --out test.npz",
            "cnm simulate --scenario snr --value 10 --array ura:4x4 --set elevation=20:70 --out test.npz"
        )
    {
        scenario = new ScenarioFlags(this);
        array = new ArrayOptions(this);
        elevation = new ElevationFlag(
            this,
            "Spreads the sources over the sphere, or over a flat array's +z side. --set elevation=20:70 gives a band."
        );
        this.AddAll(value, scenes, output);
    }

    protected override Task<int> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        Scenario chosen = scenario.Read(line, array.Read(line));
        Conditions conditions = chosen.Training;
        if (line.GetValue(value) is { } text)
            conditions = conditions.With(chosen.Varied!, Interval.Parse(text));
        if (elevation.IsGiven(line))
            conditions = conditions.OverSphere(chosen.Array);
        if (!conditions.Snapshots.IsFixed)
        {
            conditions = conditions with { Snapshots = new Conditions().Snapshots };
            Messages.Warning(
                $"One file holds one length, so every scene has {conditions.Snapshots} snapshots. "
                    + "Choose another with --set snapshots=T."
            );
        }

        var simulator = new SceneSimulator(chosen.Array, conditions, scenario.Seed(line));
        int count = line.GetValue(scenes) ?? DefaultScenes;
        string path = OutputPath.Checked(line.GetValue(output)!, ".npz");
        LabelledFile.Write(path, Enumerable.Range(0, count).Select(Simulate), count);
        Messages.Progress($"Wrote {count} scene{(count == 1 ? "" : "s")} of {chosen.Array} to {path}.");
        return Task.FromResult(Runner.Done);

        LabelledScene Simulate(int index)
        {
            cancellation.ThrowIfCancellationRequested();
            return simulator.Simulate(index);
        }
    }
}

using Cnm.Sweeps.Work;

namespace Cnm.Sweeps.Plans;

/// <summary>Turns a plan's text into checked experiments.</summary>
internal static class PlanReader
{
    private const int Version = 1;
    private const int DefaultSeed = 1;
    private const int DefaultScenes = 10_000;
    private const int MaxScenes = 100_000_000;

    private static readonly string[] SweepKeys = ["name", "array", "frequency", "methods", "train", "model", "seeds"];

    public static SweepSpec Read(string text, PlanFiles files)
    {
        PlanNode plan = PlanYaml.Parse(text);
        if (plan["version"] is { } version && version.Number != Version)
            throw version.Error(
                $"The plan has version {version.Text}, and this release reads version {Version}. Upgrade Cnm."
            );

        plan.CheckKeys("version", "title", "seed", "seeds", "scenes", "array", "frequency", "conditions", "sweeps");
        long seed = plan["seed"]?.WholeNumber() ?? DefaultSeed;
        PlanNode? sweeps = plan["sweeps"];
        if (sweeps is not { IsList: true, Items.Count: > 0 })
            throw (sweeps ?? plan).Error("The plan needs a list of sweeps.");

        var experiments = new List<Experiment>();
        foreach (PlanNode entry in sweeps.Items)
        {
            Experiment experiment = ReadSweep(new SweepSettings(plan, entry, seed, files));
            if (experiments.Exists(other => other.FileName == experiment.FileName))
                throw entry.Error(
                    $"Another sweep is called '{experiment.Scenario.Name}' too. "
                        + "Give this one a name of its own with name:."
                );
            experiments.Add(experiment);
        }

        return new SweepSpec(text, seed, experiments, plan["title"]?.Text);
    }

    private static Experiment ReadSweep(SweepSettings sweep)
    {
        Experiment scenes;
        if (sweep.Own["data"] is null)
        {
            sweep.Own.CheckKeys(["scenario", "vary", "values", "joint", "conditions", "scenes", .. SweepKeys]);
            Scenario scenario = ScenarioReader.Read(sweep);
            int count = (int)(sweep.Inherited("scenes")?.WholeNumber(1, MaxScenes) ?? DefaultScenes);
            scenes = new Experiment(scenario, count, Methods: [], Models: []);
        }
        else
        {
            sweep.Own.CheckKeys(["data", "group", "folds", "view", "conjugate", "elevation", .. SweepKeys]);
            scenes = new DataReader(sweep).Read();
        }

        var models = new ModelReader(sweep, scenes);
        List<MethodChoice> methods = new MethodReader(sweep, scenes, models).Read();
        return scenes with { Methods = methods, Models = models.Sources() };
    }
}

using Cnm.Estimation;
using Cnm.IO;
using Cnm.Networks;
using Cnm.Sweeps.Storage;
using Cnm.Sweeps.Work;

namespace Cnm.Sweeps.Plans;

/// <summary>The models behind one column of a table.</summary>
/// <param name="Label">The training settings that tell it from the rest of its grid; empty if there is no grid.</param>
/// <param name="Seeds">For each seed its model, or under cross-validation a model for each fold.</param>
internal sealed record ModelVariant(string Label, IReadOnlyList<ModelSource[]> Seeds)
{
    public ModelInfo Info => Seeds[0][0].Info;

    /// <summary>Whether it is fitted to captures, which decide what it is trained on only when that happens.</summary>
    public bool IsFitted => Seeds[0][0].Training?.Captures is not null;
}

/// <summary>Reads the models that a sweep is given or trains, and supplies those that its methods lack.</summary>
internal sealed class ModelReader
{
    private const string GeneralModel = "general";
    private const int MaxSeeds = 1000;

    // Grids, seeds and folds multiply, and the spec lists every model.
    private const int MaxModels = 10_000;

    private readonly SweepSettings sweep;
    private readonly Experiment experiment;
    private readonly List<ModelVariant> variants = [];

    public ModelReader(SweepSettings sweep, Experiment experiment)
    {
        this.sweep = sweep;
        this.experiment = experiment;

        foreach (PlanNode name in sweep.Own["model"]?.Items ?? [])
            AddListed(name, [name.Checked(() => Given(name.Text))]);
        foreach (PlanNode entry in sweep.Own["train"]?.Items ?? [])
            AddListed(entry, Trained(entry, TrainingGrid.Read(entry, sweep.Seed)));

        if (sweep.Own["seeds"] is { } seeds && sweep.Own["train"] is null)
            throw seeds.Error("Seeds are those of training, and the sweep trains nothing. Add train:, or drop seeds:.");
    }

    private SensorArray Array => experiment.Scenario.Array;

    public List<ModelSource> Sources() => [.. variants.SelectMany(variant => variant.Seeds).SelectMany(folds => folds)];

    /// <summary>
    /// The models of a learned method. A CNM with no entry of its own is the shipped one, and a baseline is trained on
    /// the first entry's budget.
    /// </summary>
    public List<ModelVariant> For(DoaMethod method)
    {
        List<ModelVariant> listed = variants.FindAll(variant => Serves(variant.Info.Recipe, method));
        if (listed.Count > 0)
            return listed;

        List<ModelVariant> supplied = Supply(method);
        variants.AddRange(supplied);
        return supplied;
    }

    private static bool Serves(Recipe recipe, DoaMethod method) =>
        method switch
        {
            DoaMethod.DaMusic => recipe == Recipe.DaMusic,
            DoaMethod.GridCnn => recipe == Recipe.GridCnn,
            _ => recipe is Recipe.Fast or Recipe.Paper,
        };

    private List<ModelVariant> Supply(DoaMethod method)
    {
        CnmModel? shipped = method.IsCnm() ? CnmModel.Shipped(sweep.Own["scenario"]?.Text ?? GeneralModel) : null;
        if (shipped is not null && shipped.Array.Equals(Array))
            return [Stored(shipped)];

        if (sweep.Own["train"]?.Items is not [PlanNode first, ..])
            throw new CnmInputException(
                $"{method.Name()} needs a model. Add train: {{ steps: 4000 }} or model: FILE to the sweep."
            );

        Recipe recipe = Enum.GetValues<Recipe>().First(candidate => Serves(candidate, method));
        return Trained(first, TrainingGrid.ReadBudgets(first, sweep.Seed, recipe));
    }

    private void AddListed(PlanNode entry, List<ModelVariant> added)
    {
        foreach (DoaMethod method in added.Select(variant => variant.Info.DefaultMethod))
        {
            if (variants.Exists(other => other.Info.DefaultMethod == method))
                throw entry.Error(
                    $"The sweep already has a model for {method.Name()}. Keep one, list the settings to compare in "
                        + "one train entry, or use two sweeps."
                );
        }

        variants.AddRange(added);
    }

    private ModelVariant Given(string name)
    {
        string path = sweep.Files.PathOf(name);
        string pathOrName = File.Exists(path) ? path : name;
        CnmModel model = ZipSignature.StartsFile(pathOrName)
            ? PipelineZip.ReadModel(pathOrName)
            : CnmModel.Load(pathOrName);
        if (model.Info.DefaultMethod.Obstacle(Array, model.Info) is { } obstacle)
            throw new CnmInputException(obstacle);
        return Stored(model);
    }

    private ModelVariant Stored(CnmModel model)
    {
        string key = sweep.Files.Add(StoreKeys.Models, ModelFile.Write(model));
        ModelSource[] only = [new ModelSource(key, model.Info)];
        return new ModelVariant("", [only]);
    }

    private List<ModelVariant> Trained(PlanNode entry, List<TrainingSettings> grid)
    {
        PlanNode? askedSeeds = entry["seeds"] ?? sweep.Inherited("seeds");
        int seeds = (int)(askedSeeds?.WholeNumber(1, MaxSeeds) ?? 1);
        if (seeds > 1 && entry["seed"]?.Items.Count > 1)
            throw entry.Error("A list of seeds and seeds: N would train the same models twice. Give one of them.");
        if (experiment.Data?.Folds < 2)
            throw entry.Error("The captures are all in one group, so none is left to test a fit on. Group otherwise.");

        long models = (long)grid.Count * seeds * (experiment.Data?.Folds ?? 1);
        if (models > MaxModels)
            throw entry.Error($"This would train {models} models. Keep the grid, seeds and folds within {MaxModels}.");

        return [.. grid.Select(settings => entry.Checked(() => TrainedVariant(settings, seeds)))];
    }

    private ModelVariant TrainedVariant(TrainingSettings settings, int seeds)
    {
        string gridSuffix = settings.Label.Length == 0 ? "" : "." + settings.Label.Replace(' ', '.').Replace('=', '-');
        var models = new List<ModelSource[]>();
        for (int index = 0; index < seeds; index++)
        {
            long seed = settings.Seed + index;
            var info = ModelInfo.For(TrainingScenario(), settings.Recipe, settings.Width, seed);
            var unit = new TrainingUnit(info, settings.Steps, settings.Minutes);
            string suffix = seeds == 1 ? gridSuffix : FormattableString.Invariant($"{gridSuffix}.seed-{seed}");
            models.Add(experiment.Data is null ? [SourceOf(unit, suffix)] : Fits(unit, experiment.Data, suffix));
        }

        return new ModelVariant(settings.Label, models);
    }

    private static ModelSource[] Fits(TrainingUnit unit, CaptureSet data, string suffix)
    {
        var fits = new ModelSource[data.Folds];
        for (int fold = 0; fold < fits.Length; fold++)
        {
            string[] otherFolds = [.. data.Blocks.Where(block => block.Fold != fold).Select(block => block.Key)];
            fits[fold] = SourceOf(unit with { Captures = otherFolds }, $"{suffix}.fold-{fold + 1}");
        }

        return fits;
    }

    private static ModelSource SourceOf(TrainingUnit unit, string suffix) =>
        new(unit.ComputeKey(), unit.Info, unit, suffix.Length == 0 ? null : suffix);

    // What a sweep is called is no setting of its models, so renaming it trains nothing again.
    private Scenario TrainingScenario()
    {
        if (experiment.Data is not null)
            return new Scenario("captures", Array, new Conditions { Sources = 1 });

        bool isRenamed = sweep.Own["name"] is not null;
        return isRenamed ? experiment.Scenario with { Name = sweep.Own["scenario"]!.Text } : experiment.Scenario;
    }
}

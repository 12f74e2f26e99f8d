using Cnm.Estimation;
using Cnm.Geometry;
using Cnm.IO;
using Cnm.Networks;
using Cnm.Onnx;
using Cnm.Scoring;
using Cnm.Sweeps.Storage;
using Cnm.Sweeps.Work;

namespace Cnm.Sweeps.Plans;

/// <summary>Reads a sweep's methods, gives each its models, and checks that it can run on the sweep's scenes.</summary>
internal sealed class MethodReader(SweepSettings sweep, Experiment experiment, ModelReader models)
{
    // A network that works on one scene alone passes a trial of one.
    private const int TrialScenes = 2;

    // Where sources may lie is tried at this many steps each way.
    private const int FieldSteps = 36;

    private IEnumerable<Conditions> Points => experiment.Scenario.Values.Select(experiment.ConditionsAt);

    public List<MethodChoice> Read()
    {
        PlanNode names = sweep.Own["methods"]
            ?? throw sweep.Own.Error("The sweep has no methods. Write methods: [] to train only.");

        PlanNode elevation = sweep.Own["elevation"] ?? sweep.Inherited("conditions") ?? sweep.Own;
        if (experiment.IsOnSphere && names.Items.Count > 0)
            elevation.Check(CheckElevations);

        var choices = new List<MethodChoice>();
        foreach (PlanNode name in names.Items)
        {
            List<MethodChoice> added = name.Checked(() => ChoicesOf(name.Text));
            if (choices.Exists(earlier => earlier.Name == added[0].Name))
                throw name.Error($"The method {name.Text} is listed twice.");
            choices.AddRange(added);
        }

        return choices;
    }

    private static MethodChoice ChoiceOf(SweepMethod method, ModelVariant variant, ModelSource[] folds)
    {
        string? label = variant.Label.Length == 0 ? null : $"{method.Name}[{variant.Label}]";
        string[]? foldKeys = variant.IsFitted ? Array.ConvertAll(folds, model => model.Key) : null;
        return new MethodChoice(method, folds[0].Key, label, foldKeys);
    }

    private static bool ReachesBehind(SensorArray array, Conditions point)
    {
        AngleRange field = point.FieldOfViewOn(array);
        double[] shares = [.. Enumerable.Range(0, FieldSteps + 1).Select(step => (double)step / FieldSteps)];
        IEnumerable<Direction> directions =
            from across in shares
            from up in shares
            select new Direction(field.MinDeg + (across * field.WidthDeg), point.Elevation!.Value.At(up));
        return directions.Any(direction => ElevationLabels.IsBehind(array, direction));
    }

    private List<MethodChoice> ChoicesOf(string name)
    {
        if (OnnxEstimator.FileNamedBy(name) is { } file)
            return [Network(file)];

        SweepMethod method = SweepMethod.Find(name) ?? throw NoSuchMethod(name);
        if (method.Estimator is not { } estimator)
        {
            if (experiment.Data is not null)
                throw new CnmInputException($"{method.Name} is a bound for simulated scenes. Captures have none.");
            return [new MethodChoice(method)];
        }

        if (!estimator.IsLearned())
        {
            CheckSuits(estimator, null);
            TryOnCrowdedScenes(estimator);
            return [new MethodChoice(method)];
        }

        var choices = new List<MethodChoice>();
        foreach (ModelVariant variant in models.For(estimator))
        {
            CheckSuits(estimator, variant.Info);
            foreach (Conditions point in Points)
                point.CheckSources(variant.Info.Array, resolvable: variant.Info.Array.Sensors - 1);
            if (experiment.IsOnSphere && variant.Seeds[0][0] is { Training: null } given)
                CheckScansSphere(estimator, ModelFile.Read(sweep.Files.Contents[given.Key]));
            if (!variant.IsFitted)
                CheckOutputs(estimator, variant.Info);
            choices.AddRange(variant.Seeds.Select(folds => ChoiceOf(method, variant, folds)));
        }

        return choices;
    }

    private static CnmInputException NoSuchMethod(string name)
    {
        // A sweep has no audio.
        IEnumerable<SweepMethod> usable = SweepMethod.BuiltIn().Where(method => method.Estimator != DoaMethod.Onsets);
        string known = string.Join(", ", usable.Select(method => method.Name));
        return new CnmInputException($"There is no method '{name}'. Use one of: {known}, onnx:FILE.");
    }

    private void CheckSuits(DoaMethod estimator, ModelInfo? model)
    {
        if (estimator.Obstacle(experiment.Scenario.Array, model) is { } obstacle)
            throw new CnmInputException(obstacle);
        if (experiment.IsOnSphere && !estimator.ScansSphere())
            throw new CnmInputException(
                $"{estimator.Name()} does not estimate elevation. Give it a sweep of its own in the plane."
            );
    }

    private void CheckElevations()
    {
        CheckScansSphere(DoaMethod.Music, model: null);

        SensorArray array = experiment.Scenario.Array;
        if (experiment.Data is null && Points.Any(point => ReachesBehind(array, point)))
            throw new CnmInputException(
                $"The array {array} is flat, so it cannot tell its two sides apart and reports the +z side. "
                    + "Keep the elevation and the view on that side."
            );
    }

    // An estimator that cannot give elevations says why as it is set up.
    private void CheckScansSphere(DoaMethod estimator, CnmModel? model)
    {
        var options = new EstimatorOptions
        {
            Method = estimator,
            Array = experiment.Scenario.Array,
            Model = model,
            View = experiment.Scenario.Training.FieldOfView,
            Elevation = true,
        };
        EstimatorSetup.From(options);
    }

    // A sparse line may be given as many sources as it has sensors, or more, and most methods then refuse.
    private void TryOnCrowdedScenes(DoaMethod estimator)
    {
        SensorArray array = experiment.Scenario.Array;
        Conditions fullest = Points.MaxBy(point => point.Sources.Max)!;
        if (fullest.Sources.Max < array.Sensors)
            return;

        var scorer = new MethodScorer(EstimatorSetup.From(new EstimatorOptions { Method = estimator, Array = array }));
        Conditions crowded = fullest with { Sources = fullest.Sources.Max };
        var trial = new MonteCarlo(new NominalManifold(array), crowded, sweep.Seed, [scorer]);
        trial.Score(0, new SceneScore[1]);
    }

    private void CheckOutputs(DoaMethod estimator, ModelInfo model)
    {
        bool hasAnOutputPerSource = estimator == DoaMethod.DaMusic || estimator.NeedsGuide();
        Interval trained = model.Training.Sources;
        bool coversAll = Points.All(point =>
            trained.Contains(point.Sources.Min) && trained.Contains(point.Sources.Max)
        );
        if (hasAnOutputPerSource && !coversAll)
            throw new CnmInputException(
                $"{estimator.Name()} has outputs only for the {trained} sources that it is trained on. "
                    + "Train it on all that the sweep has."
            );
    }

    private MethodChoice Network(string file)
    {
        if (experiment.IsOnSphere)
            throw new CnmInputException("An ONNX network gives bearings alone. Score it in a sweep without elevation.");

        byte[] content = OnnxEstimator.ReadFile(sweep.Files.PathOf(file));
        try
        {
            using var network = new OnnxEstimator(content);
            foreach (LabelledScene[] trial in experiment.Data is null ? SimulatedTrials() : CapturedTrials())
                network.EstimateLabelled(trial);
        }
        catch (CnmInputException e)
        {
            throw new CnmInputException($"{file}: {e.Message}", e);
        }

        string key = sweep.Files.Add(StoreKeys.Networks, content);
        return new MethodChoice(SweepMethod.Onnx, key, OnnxEstimator.MethodPrefix + file);
    }

    // The smallest and the largest scenes of each point.
    private IEnumerable<LabelledScene[]> SimulatedTrials()
    {
        foreach (Conditions point in Points)
        {
            Conditions smallest = point with { Sources = point.Sources.Min, Snapshots = point.Snapshots.Min };
            Conditions largest = point with { Sources = point.Sources.Max, Snapshots = point.Snapshots.Max };
            foreach (Conditions extreme in new HashSet<Conditions> { smallest, largest })
            {
                var simulator = new SceneSimulator(experiment.Scenario.Array, extreme, sweep.Seed);
                yield return [.. Enumerable.Range(0, TrialScenes).Select(index => simulator.Simulate(index))];
            }
        }
    }

    // One scene of each length and number of sources.
    private IEnumerable<LabelledScene[]> CapturedTrials() =>
        experiment
            .Data!.Blocks.SelectMany(block => CaptureBlock.Unpack(sweep.Files.Contents[block.Key]))
            .DistinctBy(scene => (scene.Snapshots.Count, scene.AnglesDeg.Count))
            .Select(scene => Enumerable.Repeat(scene, TrialScenes).ToArray());
}

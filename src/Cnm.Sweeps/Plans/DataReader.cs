using Cnm.IO;
using Cnm.IO.Selection;
using Cnm.Signals;
using Cnm.Sweeps.Storage;
using Cnm.Sweeps.Work;

namespace Cnm.Sweeps.Plans;

/// <summary>Reads a sweep's labelled captures, deals their groups into folds, and cuts the folds into blocks.</summary>
internal sealed class DataReader(SweepSettings sweep)
{
    private const int DefaultFolds = 5;

    // A block is a shard, so it holds about a second's work for a slow method, and at most 8 MiB.
    private const int MaxBlockScenes = 125;
    private const int MaxBlockSamples = 1 << 20;

    private readonly ArrayDescription? described = sweep.DescribeArray();
    private readonly PlanNode data = sweep.Own["data"]!;
    private readonly bool usesElevations = sweep.Own["elevation"]?.Flag ?? false;
    private readonly LabelledSteering steering = new(isForModel: sweep.Own["model"] is not null, sweep.Files.Warn);
    private SensorArray? array;

    // The first capture's, if that is what turned the array's metres into wavelengths.
    private double? firstTunedHz;

    /// <summary>An experiment with its scenes, and as yet no methods.</summary>
    public Experiment Read()
    {
        if (data.Items.Count == 0)
            throw data.Error("The data is a file of labelled captures, or a list of such files.");

        var grouping = new SceneGrouping(sweep.Own["group"]);
        var grouped = new List<(string Group, LabelledScene Scene)>();
        foreach (PlanNode file in data.Items)
            grouped.AddRange(file.Checked(() => ReadFile(sweep.Files.PathOf(file.Text), grouping)));
        if (grouped.Count == 0)
            throw data.Error("The data holds no scenes. Check the file.");

        LabelledScene[][] groups =
        [
            .. grouped.GroupBy(entry => entry.Group, entry => entry.Scene).Select(group => group.ToArray()),
        ];
        string name = sweep.Own["name"]?.Text ?? Path.GetFileNameWithoutExtension(data.Items[0].Text);
        Conditions conditions = Describe([.. grouped.Select(entry => entry.Scene)]);
        var scenario = new Scenario(name, array!, conditions) { Values = [0] };
        return new Experiment(scenario, grouped.Count, Methods: [], Models: [], Deal(groups));
    }

    private static IEnumerable<List<LabelledScene>> CutIntoBlocks(IEnumerable<LabelledScene> scenes)
    {
        var block = new List<LabelledScene>();
        long samples = 0;
        foreach (LabelledScene scene in scenes)
        {
            block.Add(scene);
            samples += scene.Snapshots.Samples.Length;
            if (block.Count < MaxBlockScenes && samples < MaxBlockSamples)
                continue;

            yield return block;
            block = [];
            samples = 0;
        }

        if (block.Count > 0)
            yield return block;
    }

    private List<(string Group, LabelledScene Scene)> ReadFile(string path, SceneGrouping grouping)
    {
        var options = new CaptureOptions
        {
            Sensors = described?.Sensors,
            Conjugate = sweep.Own["conjugate"]?.Flag ?? false,
        };
        var scenes = new List<(string Group, LabelledScene Scene)>();
        SceneStatistics? statistics = null;
        foreach (LabelledScene scene in LabelledFile.Read(path, options, Opened))
        {
            SceneOrigin origin = SceneOrigin.Of(scene.Snapshots) ?? new SceneOrigin();
            sweep.Files.Warn(origin.Warnings);
            steering.Follow(scene.Snapshots, origin, described ?? origin.Array);
            array ??= steering.Array ?? SensorArray.Linear(scene.Snapshots.Sensors);
            CheckTuning(origin, path);
            statistics ??= new SceneStatistics(array.Sensors);
            string place = $"{path}, scene {scenes.Count}";
            CheckScene(scene, statistics, place);

            LabelledScene used = scene with { ElevationsDeg = null };
            if (usesElevations)
                used = ElevationLabels.AsSeenBy(array, scene, place, warning => sweep.Files.Warn([warning]));
            scenes.Add((grouping.NextGroup(used), used));
        }

        return scenes;

        void Opened(Capture capture)
        {
            sweep.Files.Warn(capture.Warnings);
            grouping.Begin(capture, path);
        }
    }

    private void CheckTuning(SceneOrigin origin, string path)
    {
        if ((described ?? origin.Array) is { IsInMetres: true, FrequencyHz: null })
            firstTunedHz ??= origin.TunedHz;
        if (firstTunedHz is { } firstHz && origin.TunedHz is { } tunedHz && !SignalFrequency.AreClose(firstHz, tunedHz))
            throw new CnmInputException(
                $"{path}: Its captures are tuned to {firstHz} Hz and to {tunedHz} Hz, and a sweep has one array in "
                    + "wavelengths. Give each frequency a sweep of its own."
            );
    }

    // No scene is ever dropped, so one that no method can use is refused before any work starts.
    private void CheckScene(LabelledScene scene, SceneStatistics statistics, string place)
    {
        if (scene.Snapshots.Sensors != statistics.Sensors)
            throw new CnmInputException(
                $"{place}: It has {scene.Snapshots.Sensors} sensors, but the array {array} has {statistics.Sensors}. "
                    + "Check the array."
            );

        try
        {
            statistics.Observe(scene.Snapshots.Samples.Span);
        }
        catch (CnmInputException e)
        {
            throw new CnmInputException($"{place}: {e.Message}", e);
        }
    }

    private Conditions Describe(LabelledScene[] scenes)
    {
        int[] snapshots = [.. scenes.Select(scene => scene.Snapshots.Count)];
        int[] sources = [.. scenes.Select(scene => scene.AnglesDeg.Count)];
        double[] elevationsDeg = [.. scenes.SelectMany(scene => scene.ElevationsDeg ?? [])];
        return new Conditions
        {
            Elevation = usesElevations ? new Interval(elevationsDeg.Min(), elevationsDeg.Max()) : (Interval?)null,
            Snapshots = new Interval(snapshots.Min(), snapshots.Max()),
            Sources = new Interval(sources.Min(), sources.Max()),
            FieldOfView = sweep.Own["view"]?.AngleRange,
        };
    }

    // Groups go to the folds in turn. Neighbours in a file are often neighbours in the room or on the turntable, so
    // each fold is then spread over the whole, and no fit has to reach far beyond what it saw.
    private CaptureSet Deal(LabelledScene[][] groups)
    {
        PlanNode? asked = sweep.Own["folds"];
        int folds = (int)(asked?.WholeNumber(2, int.MaxValue) ?? Math.Min(DefaultFolds, groups.Length));
        if (folds > groups.Length)
            throw asked!.Error($"The data has {groups.Length} groups, which cannot fill {folds} folds. Use fewer.");

        var blocks = new List<CaptureBlock>();
        var groupSizes = new List<int>();
        for (int fold = 0; fold < folds; fold++)
        {
            LabelledScene[][] dealt = [.. groups.Where((_, index) => index % folds == fold)];
            groupSizes.AddRange(dealt.Select(group => group.Length));
            foreach (List<LabelledScene> block in CutIntoBlocks(dealt.SelectMany(group => group)))
            {
                string key = sweep.Files.Add(StoreKeys.Captures, CaptureBlock.Pack(block));
                blocks.Add(new CaptureBlock(key, fold, block.Count));
            }
        }

        return new CaptureSet(blocks, groupSizes);
    }
}

using System.CommandLine;
using Cnm.Cli.Options;
using Cnm.Cli.Output;
using Cnm.IO;
using Cnm.Reports;
using Cnm.Training;
using Cnm.Training.Calibration;

namespace Cnm.Cli.Commands;

internal sealed class TrainCommand : CnmCommand
{
    // A TimeSpan holds this, and no run reaches it.
    private const double MaxMinutes = 1e7;
    private const int MostNamedCaptures = 20;

    private readonly Option<string?> data = CommonOptions.Text(
        "--data",
        "FILE",
        "Labelled captures of a real array: an .npz, a .mat, or a CSV of file,angles_deg. If they have "
            + "elevations_deg too, the fit is over the sphere."
    );
    private readonly Option<string?> recipe = CommonOptions.Text(
        "--recipe",
        "NAME",
        "fast, paper, da-music or grid-cnn. Default: fast."
    );
    private readonly Option<int?> steps = new("--steps")
    {
        HelpName = "N",
        Description = "Steps to take; the run repeats exactly. Default: 4000.",
    };
    private readonly Option<double?> minutes = CommonOptions.Positive<double>(
        "--minutes",
        "N",
        "Time to take, in place of steps."
    );
    private readonly Option<int?> width = CommonOptions.Positive<int>(
        "--width",
        "N",
        "The size of the hidden layers. Default: the recipe's own."
    );
    private readonly Option<string> output = new("--out")
    {
        HelpName = "FILE.cnm",
        Description = "Receives the model. A stopped run resumes from FILE.cnm.checkpoint.",
        Required = true,
    };
    private readonly Option<string?> plot = CommonOptions.Text(
        "--plot",
        "FILE",
        "Draws to a .png or .svg: the error against the steps, or with --data the fit and its held-out errors."
    );
    private readonly ScenarioFlags scenario;
    private readonly ArrayOptions array;
    private readonly ElevationFlag elevation;
    private readonly CaptureFlags capture;
    private readonly FormatOption format;

    public TrainCommand()
        : base(
            "train",
            "Trains a model on a simulated scenario, or fits one to a real array.",
            "cnm train --data sweep.npz --array ula:8 --minutes 4 --out array.cnm --plot fit.png",
            "cnm train --scenario general --array uca:8:0.485 --steps 8000 --out circle.cnm",
            "cnm train --scenario imperfections --array ura:4x4 --elevation --minutes 4 --out grid.cnm"
        )
    {
        scenario = new ScenarioFlags(this);
        this.AddAll(data, recipe, steps, minutes, width, output, plot);
        array = new ArrayOptions(this);
        elevation = new ElevationFlag(
            this,
            "Trains over the sphere, for a model that gives elevation too. With --data, the labels must have it."
        );
        capture = new CaptureFlags(this);
        format = new FormatOption(this);
    }

    protected override Task<int> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        bool hasData = line.GetValue(data) is not null;
        if (scenario.IsGiven(line) == hasData)
            throw new CnmInputException("Give either --scenario NAME, with any --set, or --data FILE.");

        using ResultWriter writer = format.OpenWriter(line);
        string path = OutputPath.Checked(line.GetValue(output)!, ".cnm");
        string? plotPath = CheckedPlotPath(line);
        string checkpointPath = path + ".checkpoint";
        TrainingOptions options = ReadOptions(line, checkpointPath);

        TrainingDevice device = TorchRuntime.Describe();
        Messages.Progress(device.Announcement);
        if (device.Warning is not null)
            Messages.Warning(device.Warning);
        if (File.Exists(checkpointPath))
            Messages.Progress($"Resuming from {checkpointPath}.");

        TrainingProgress? last = null;
        FittedModel result = Train(line, options, state => last = state, cancellation);
        result.Model.Save(path);
        File.Delete(checkpointPath);
        WriteRow(writer, path, result.Model);
        if (plotPath is not null)
        {
            using Figure figure = hasData
                ? CalibrationPlots.Draw(result.Model, result.Residuals)
                : LearningCurve(result.Model.Info, last);
            figure.Save(plotPath);
        }

        return Task.FromResult(Runner.Done);
    }

    private static void WriteRow(ResultWriter writer, string path, CnmModel model)
    {
        List<(string Name, object? Value)> row =
        [
            ("model", path),
            ("array", model.Array.ToString()),
            ("view", model.Info.FieldOfView.ToString()),
            ("recipe", model.Info.Recipe.Name()),
            ("steps", model.Info.Steps),
            ("validation_rmspe_deg", model.Info.ValidationRmspeDeg),
        ];
        if (model.Calibration is { } calibration)
        {
            row.Add(("held_out_rmspe_deg", calibration.HeldOutErrorDeg));
            row.Add(("nominal_rmspe_deg", calibration.NominalErrorDeg));
            row.Add(("correction", calibration.Correction));
            row.Add(("placements", calibration.Placements));
            row.Add(("left_out", calibration.LeftOut.Count));
        }

        if (model.Calibration is { HeldOutErrorOnSphereDeg: not null } onSphere)
        {
            row.Add(("held_out_on_sphere_deg", onSphere.HeldOutErrorOnSphereDeg));
            row.Add(("nominal_on_sphere_deg", onSphere.NominalErrorOnSphereDeg));
        }

        if (model.Info.Training.Elevation is { } elevations)
            row.Add(("elevations", elevations.ToString()));
        writer.Write([.. row]);
    }

    private static bool HasLabelBehind(SensorArray array, LabelledScene scene) =>
        Labelling.DirectionsOf(scene).Any(label => ElevationLabels.IsBehind(array, label));

    private static string Describe(TrainingProgress state)
    {
        string text = $"step {state.Step}, loss {state.Loss:0.000}";
        return double.IsNaN(state.ValidationRmspeDeg)
            ? text
            : $"{text}, {state.ValidationRmspeDeg:0.00}° on simulated scenes before the likelihood";
    }

    private static void WarnOfLeftOut(IReadOnlyList<int> leftOut, LabelledScene[] scenes)
    {
        if (leftOut.Count == 0)
            return;

        List<string> names = [.. leftOut.Take(MostNamedCaptures).Select(Name)];
        if (leftOut.Count > names.Count)
            names.Add($"and {leftOut.Count - names.Count} more");
        Messages.Warning(
            $"These captures, counted from 0, contradict the rest and were left out: {string.Join(", ", names)}. "
                + "Check their labels, and that nothing moved or restarted while they were recorded."
        );

        string Name(int index) => $"{index} (labelled {LabelsOf(scenes[index])})";
    }

    private static string LabelsOf(LabelledScene scene)
    {
        if (scene.ElevationsDeg is not { } elevationsDeg)
            return string.Join(' ', scene.AnglesDeg.Select(angle => $"{angle:0.#}°"));
        return string.Join(" and ", scene.AnglesDeg.Zip(elevationsDeg, (angle, up) => $"{angle:0.#}° at {up:0.#}° up"));
    }

    // A run that had no steps left has only its final validation.
    private static Figure LearningCurve(ModelInfo model, TrainingProgress? last)
    {
        List<(int Step, double ErrorDeg)> points = [];
        foreach (ValidationPoint validation in last?.Validations ?? [])
            points.Add((validation.Step, validation.ErrorDeg));
        if (points.Count == 0)
            points.Add((model.Steps, model.ValidationRmspeDeg));
        return LearningCurvePlot.Draw(model, points);
    }

    private string? CheckedPlotPath(ParseResult line)
    {
        if (line.GetValue(plot) is not { } path)
            return null;

        Figure.CheckPath(path);
        return OutputPath.Checked(path, Path.GetExtension(path));
    }

    private TrainingOptions ReadOptions(ParseResult line, string checkpointPath)
    {
        double? budget = line.GetValue(minutes);
        return new TrainingOptions
        {
            Recipe = RecipeOf(line),
            Steps = line.GetValue(steps),
            Duration = budget is null ? null : TimeSpan.FromMinutes(Math.Min(budget.Value, MaxMinutes)),
            Seed = scenario.Seed(line),
            Width = line.GetValue(width),
            Threads = line.ThreadCount(),
            CheckpointPath = checkpointPath,
        };
    }

    private Scenario ReadScenario(ParseResult line)
    {
        Scenario chosen = scenario.Read(line, array.Read(line));
        if (!elevation.IsGiven(line))
            return chosen;

        RefuseUnlessElevationIsTold(line, chosen.Array);
        return chosen with { Training = chosen.Training.OverSphere(chosen.Array) };
    }

    // Labels with elevations are fitted over the sphere whether or not that was asked for, since the bearings gain too.
    private LabelledScene[] ReadCaptures(ParseResult line, LabelledData labelled)
    {
        if (elevation.IsGiven(line))
        {
            LabelledScene[] withElevations = [.. labelled.ScenesWithElevations()];
            RefuseUnlessElevationIsTold(line, labelled.Array);
            return withElevations;
        }

        LabelledScene[] scenes = [.. labelled.Scenes];
        int raised = scenes.Count(scene => scene.ElevationsDeg is not null);
        if (raised == 0 || !labelled.Array.TellsElevation)
            return scenes;

        if (raised < scenes.Length)
            Messages.Warning($"Only {raised} of {scenes.Length} captures have elevations, so the fit is in the plane.");
        else if (scenes.Any(scene => HasLabelBehind(labelled.Array, scene)))
            Messages.Warning("Some labels lie behind a flat array, which reports only its front. They were mirrored.");
        return scenes;
    }

    private void RefuseUnlessElevationIsTold(ParseResult line, SensorArray sensors)
    {
        if (!sensors.TellsElevation)
        {
            throw new CnmInputException(
                $"The array {sensors} is a line, which cannot tell elevation. "
                    + "Leave out --elevation, or name an array that spans a plane with --array."
            );
        }

        if (RecipeOf(line) is Recipe.DaMusic or Recipe.GridCnn)
            throw new CnmInputException("The baselines give no elevation. Use the recipe fast or paper.");
    }

    private Recipe RecipeOf(ParseResult line) =>
        line.GetValue(recipe) is { } name ? Names.Parse<Recipe>(name, "recipe") : Recipe.Fast;

    private FittedModel Train(
        ParseResult line,
        TrainingOptions options,
        Action<TrainingProgress> onProgress,
        CancellationToken cancellation
    )
    {
        using var progress = new ProgressLine();
        var reporter = new Relay<TrainingProgress>(state =>
        {
            onProgress(state);
            progress.Show(state.Fraction, Describe(state));
        });
        try
        {
            if (line.GetValue(data) is not { } file)
            {
                Scenario simulated = ReadScenario(line);
                return new FittedModel(CnmTrainer.Train(simulated, options, reporter, cancellation), Residuals: []);
            }

            var labelled = new LabelledData(file, array.Describe(line), null, sensors => capture.Read(line, sensors));
            LabelledScene[] scenes = ReadCaptures(line, labelled);
            var fit = new ArrayFit(labelled.Array, scenes, options, reporter, cancellation);
            WarnOfLeftOut(fit.LeftOut, scenes);
            return fit.Train(cancellation);
        }
        catch (OperationCanceledException) when (File.Exists(options.CheckpointPath))
        {
            progress.Dispose();
            Messages.Progress("The same command resumes the run.");
            throw;
        }
    }
}

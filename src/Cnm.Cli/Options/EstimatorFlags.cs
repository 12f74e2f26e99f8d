using System.CommandLine;

namespace Cnm.Cli.Options;

/// <summary>The flags that choose the model and the scan.</summary>
internal sealed class EstimatorFlags
{
    private readonly Option<string?> model = CommonOptions.Text(
        "--model",
        "FILE|NAME",
        "A .cnm file, an ML.NET zip, or a shipped model by its scenario's name."
    );

    private readonly Option<string?> view = CommonOptions.Text(
        "--view",
        "MIN:MAX",
        "The exact range of the scan in degrees, as --view=-60:60."
    );

    private readonly Option<bool> calibrated = new("--calibrated")
    {
        Description = "Classical methods scan the response that the model was fitted to.",
    };

    private readonly ElevationFlag elevation;

    public EstimatorFlags(Command command)
    {
        command.AddAll(model, view, calibrated);
        elevation = new ElevationFlag(command);
    }

    /// <summary>
    /// The options, and the number of sources that a zip was saved with. A flag outranks a zip's setting.
    /// </summary>
    public (EstimatorOptions Options, int? SavedSources) Read(ParseResult line)
    {
        string? name = line.GetValue(model);
        (EstimatorOptions saved, int? sources) = name is null ? (new EstimatorOptions(), null) : ModelFlag.Open(name);
        string? range = line.GetValue(view);
        EstimatorOptions options = saved with
        {
            Array = saved.Array ?? saved.Model?.Array,
            View = range is null ? saved.View : AngleRange.Parse(range),
            Calibrated = saved.Calibrated || line.GetValue(calibrated),
            Elevation = saved.Elevation || elevation.IsGiven(line),
        };
        return (options, sources);
    }
}

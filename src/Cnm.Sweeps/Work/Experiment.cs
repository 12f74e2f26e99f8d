using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace Cnm.Sweeps.Work;

/// <summary>One entry of a plan's sweeps.</summary>
/// <param name="Scenario">What is simulated. For captures it has one point, whose conditions describe them.</param>
/// <param name="Scenes">The number of scenes at each point.</param>
/// <param name="Methods">The methods in the plan's order, each once for every seed of its model.</param>
/// <param name="Models">The models that it trains or was given.</param>
/// <param name="Data">The labelled captures that take the simulator's place.</param>
internal sealed partial record Experiment(
    Scenario Scenario,
    int Scenes,
    IReadOnlyList<MethodChoice> Methods,
    IReadOnlyList<ModelSource> Models,
    CaptureSet? Data = null
)
{
    private const int MaxFileNameLength = 80;

    /// <summary>The name, safe in any file system.</summary>
    public string FileName
    {
        get
        {
            IEnumerable<char> characters = Scenario.Name.Take(MaxFileNameLength).Select(SafeCharacter);
            string name = string.Concat(characters);

            // No other name gets an underscore, so this one collides with none.
            return WindowsDevice().IsMatch(name) ? $"{name}_" : name;
        }
    }

    /// <summary>Whether its errors are angles on the sphere.</summary>
    public bool IsOnSphere => Scenario.Training.Elevation is not null;

    public Conditions ConditionsAt(double value) => Data is null ? Scenario.At(value) : Scenario.Training;

    /// <summary>The methods that are computed together.</summary>
    public IEnumerable<MethodChoice[]> MethodsByModel() =>
        Methods.GroupBy(choice => choice.ModelKey).Select(group => group.ToArray());

    /// <summary>The file's name, without its extension, of a model that this trains.</summary>
    public string FileNameOf(ModelSource model)
    {
        string recipe = model.Info.IsCnm ? "" : $".{model.Info.Recipe.Name()}";
        return FileName + recipe + model.Suffix;
    }

    private static char SafeCharacter(char c) => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : '-';

    // Windows takes these for devices, whatever the extension.
    [GeneratedRegex("^(con|prn|aux|nul|com[0-9]|lpt[0-9])$")]
    private static partial Regex WindowsDevice();
}

/// <summary>A method with the model that it uses.</summary>
/// <param name="Method">The method.</param>
/// <param name="ModelKey">The key of its model or its network; under cross-validation, the first fold's.</param>
/// <param name="Label">What tables call it, if not by the method's name. The seeds of a model share one.</param>
/// <param name="FoldModelKeys">For each fold of the captures, the model that was fitted without it.</param>
internal sealed record MethodChoice(
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] SweepMethod Method = default,
    string? ModelKey = null,
    string? Label = null,
    IReadOnlyList<string>? FoldModelKeys = null
)
{
    public string Name => Label ?? Method.Name;
}

/// <summary>A model of a sweep.</summary>
/// <param name="Key">Its key in the store.</param>
/// <param name="Info">What it is for.</param>
/// <param name="Training">The unit that makes it, unless it was given.</param>
/// <param name="Suffix">What tells its file from those of the sweep's other settings, seeds and folds.</param>
internal sealed record ModelSource(string Key, ModelInfo Info, TrainingUnit? Training = null, string? Suffix = null);

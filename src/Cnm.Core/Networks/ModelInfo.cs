using Cnm.Geometry;
using Cnm.Networks;

namespace Cnm;

/// <summary>What a model is for, and how it was made.</summary>
/// <param name="Scenario">The name of the scenario that it was trained on.</param>
/// <param name="Array">The array's nominal geometry.</param>
/// <param name="Training">The conditions of its training scenes.</param>
/// <param name="Joint">What it estimates beside the angle.</param>
/// <param name="Recipe">Its kind of network.</param>
/// <param name="Width">The size of its hidden layers.</param>
/// <param name="Seed">The seed of its initial weights and its scenes.</param>
/// <param name="Steps">The training steps that it has had.</param>
/// <param name="ValidationRmspeDeg">
/// Its mean error on held-out scenes, which for a fitted CNM are the user's own captures; NaN before training.
/// </param>
public sealed record ModelInfo(
    string Scenario,
    SensorArray Array,
    Conditions Training,
    JointParameter Joint,
    Recipe Recipe,
    int Width,
    long Seed,
    int Steps,
    double ValidationRmspeDeg
)
{
    /// <summary>The most sensors that a model can have: an encoder's input grows with their square.</summary>
    internal const int MaxSensors = 128;

    internal const int MaxWidth = 4096;

    // A narrower target would fall between the points of a scan.
    private const double MinSeparationDeg = 0.2;

    private const int PaperWidth = 128;
    private const int DefaultWidth = 256;

    internal bool IsCnm => Recipe is Recipe.Fast or Recipe.Paper;

    /// <summary>The bearings that sources had in training. For a fitted array, those that were measured.</summary>
    internal AngleRange FieldOfView => Training.FieldOfViewOn(Array);

    /// <summary>The field of view and a margin, so that a source at its edge still makes an interior peak.</summary>
    internal AngleRange ScanView => Training.ScanView(Array);

    /// <summary>Whether its field is a function of bearing and elevation.</summary>
    internal bool IsOverSphere => IsCnm && Training.Elevation is not null && Array.TellsElevation;

    /// <summary>Whether a head of its network regresses the angles.</summary>
    internal bool HasGuideHead => Recipe == Recipe.Fast && !IsOverSphere;

    /// <summary>
    /// What a model over the sphere scans: those bearings, at all elevations that the array can tell.
    /// </summary>
    internal Sky ScanSky => Sky.Of(Array, ScanView);

    /// <summary>The least separation in the training scenes, which sets the width of the target.</summary>
    internal double LeastSeparationDeg =>
        Math.Max(Training.SeparationDeg?.Min ?? Training.MinSeparationDeg, MinSeparationDeg);

    /// <summary>Whether the field is a function of the bearing alone.</summary>
    internal bool ScansOneAngle => Joint == JointParameter.None && !IsOverSphere;

    /// <summary>The kind of field that a new run trains.</summary>
    internal FieldKind NewField => Recipe == Recipe.Fast ? FieldKind.Anchored : FieldKind.Plain;

    internal DoaMethod DefaultMethod =>
        Recipe switch
        {
            Recipe.DaMusic => DoaMethod.DaMusic,
            Recipe.GridCnn => DoaMethod.GridCnn,
            _ => DoaMethod.Cnm,
        };

    /// <summary>Describes a model that is yet to be trained. Without a width it has its recipe's own.</summary>
    internal static ModelInfo For(Scenario scenario, Recipe recipe, int? width = null, long seed = 0)
    {
        scenario.Validate();
        JointParameter joint = recipe is Recipe.Fast or Recipe.Paper ? scenario.Joint : JointParameter.None;
        width ??= recipe switch
        {
            Recipe.Paper => PaperWidth,
            Recipe.DaMusic => 2 * scenario.Array.Sensors,
            _ => DefaultWidth,
        };
        var info = new ModelInfo(
            scenario.Name,
            scenario.Array,
            scenario.Training,
            joint,
            recipe,
            width.Value,
            seed,
            Steps: 0,
            ValidationRmspeDeg: double.NaN
        );
        return info.Validated();
    }

    internal ModelInfo Validated()
    {
        var scenario = new Scenario(Scenario, Array, Training) { Joint = Joint };
        scenario.Validate();
        if (!Enum.IsDefined(Recipe))
        {
            throw new CnmInputException(
                $"There is no recipe {Recipe}. Use one of: {string.Join(", ", Names.All<Recipe>())}."
            );
        }

        if (Array.Sensors > MaxSensors)
        {
            throw new CnmInputException(
                $"A model can have {MaxSensors} sensors, but this array has {Array.Sensors}. Use a classical method."
            );
        }

        if (IsOverSphere && (Joint != JointParameter.None || Training.Carrier is not null))
        {
            throw new CnmInputException(
                "A model over the sphere is for sources on one carrier, and estimates no range. "
                    + "Leave out the elevation, or use a narrowband scenario that is not joint."
            );
        }

        if (Width is < 1 or > MaxWidth)
            throw new CnmInputException($"A network's width is from 1 to {MaxWidth}, not {Width}.");
        if (Recipe == Recipe.GridCnn && Array.Sensors < GridCnnNetwork.MinSensors)
        {
            throw new CnmInputException(
                $"GridCNN's convolutions need at least {GridCnnNetwork.MinSensors} sensors. Use another recipe."
            );
        }

        long bytes = Architecture.Of(this, NewField).Sum(tensor => tensor.Bytes);
        if (bytes > Limits.ModelBytes)
        {
            throw new CnmInputException(
                $"At width {Width} on this array the model would exceed 1 GiB. Use a smaller width."
            );
        }

        return this;
    }
}

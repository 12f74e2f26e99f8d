using System.Text.Json;
using System.Text.Json.Serialization;
using Cnm.Networks;

namespace Cnm.ML.Saving;

/// <summary>
/// A transformer's settings in an ML.NET zip. Every default is filled in, so that a later release changes nothing.
/// </summary>
internal sealed record SavedSettings(
    DirectionsOptions Columns,
    DoaMethod Method,
    SensorArray Array,
    bool Calibrated,
    AngleRange? View = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool Elevation = false
)
{
    private static readonly JsonSerializerOptions Json = ModelJson.ForAnyType();

    public static SavedSettings Of(DirectionsTransformer transformer) =>
        new(
            Columns: transformer.Options,
            Method: transformer.Estimator.Method,
            Array: transformer.Estimator.Array,
            Calibrated: transformer.EstimatorOptions.Calibrated,
            View: transformer.EstimatorOptions.View,
            Elevation: transformer.EstimatorOptions.Elevation
        );

    public static SavedSettings Parse(string json) => JsonSerializer.Deserialize<SavedSettings>(json, Json)!;

    /// <summary>Whether it has a setting that the first release would overlook, and so give fewer columns.</summary>
    public bool NeedsVersion2() => Elevation || Columns.SignalsColumnName is not null;

    public string ToJson() => JsonSerializer.Serialize(this, Json);

    public DirectionsTransformer Restore(CnmModel? model)
    {
        var options = new EstimatorOptions
        {
            Method = Method,
            Array = Array,
            Model = model,
            View = View,
            Calibrated = Calibrated,
            Elevation = Elevation,
        };
        return new DirectionsTransformer(options, Columns);
    }
}

namespace Cnm.ML;

/// <summary>What a transformer adds to a row when its <see cref="EstimatorOptions.Elevation"/> is set.</summary>
public sealed class ElevationPrediction : DirectionsPrediction
{
    /// <summary>Each source's elevation in degrees, up from the x-y plane toward +z; NaN if the row is bad.</summary>
    public float[] AnglesElevation { get; set; } = [];

    /// <summary>Their standard errors; NaN unless the method is <c>cnm</c> or <c>likelihood</c>.</summary>
    public float[] AnglesElevationStd { get; set; } = [];
}

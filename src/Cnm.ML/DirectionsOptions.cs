namespace Cnm.ML;

/// <summary>
/// The columns that a <see cref="DirectionsTransformer"/> reads and adds, and how many sources it looks for.
/// </summary>
public sealed record DirectionsOptions
{
    /// <summary>
    /// Receives the bearings in degrees, ascending. Beside it stand the same name with Std (standard errors), Range,
    /// Carrier, Method, Warning (one a line) and Error (why a row's angles are NaN). Those that do not apply are empty.
    /// With <see cref="EstimatorOptions.Elevation"/> there are Elevation and ElevationStd too.
    /// </summary>
    public string OutputColumnName { get; init; } = "Angles";

    /// <summary>
    /// A vector of Single or Double, of fixed or variable length: (re, im) pairs, one sensor's snapshots after
    /// another's. If the data has an Int32 column named Sensors, a row whose count is not the array's is refused.
    /// </summary>
    public string InputColumnName { get; init; } = "Snapshots";

    /// <summary>
    /// How many sources every row has. With neither this nor <see cref="SourcesColumnName"/>, each row's are counted.
    /// </summary>
    public int? Sources { get; init; }

    /// <summary>
    /// An Int32 or Single column with each row's number of sources; zero has them counted. Without it, a row whose
    /// <see cref="SceneRow.Sources"/> differs from the number of angles found gets a warning.
    /// </summary>
    public string? SourcesColumnName { get; init; }

    /// <summary>
    /// If set, receives the spectrum in decibels. Its slot names are its bearings, <see cref="DoaEstimator.ScanDeg"/>.
    /// </summary>
    public string? SpectrumColumnName { get; init; }

    /// <summary>If set, receives the CNM's latent vector z.</summary>
    public string? LatentColumnName { get; init; }

    /// <summary>
    /// If set, receives each source's signal in the order of the angles, as <see cref="SourceSeparator"/> gives it:
    /// (re, im) pairs, one source's snapshots after another's. It is computed only for a cursor that reads it.
    /// </summary>
    public string? SignalsColumnName { get; init; }

    /// <summary>What a zero in the sources column stands for, in place of a count.</summary>
    internal int? UsualSources { get; init; }

    internal void Validate()
    {
        if (Sources is not null && SourcesColumnName is not null)
            throw new CnmInputException("The sources are given both as a number and as a column. Keep one.");
    }
}

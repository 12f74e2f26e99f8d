namespace Cnm.ML;

/// <summary>What a <see cref="DirectionsTransformer"/> with the default column names adds to a row.</summary>
public class DirectionsPrediction
{
    /// <summary>The bearings in degrees, ascending; NaN if the row is bad.</summary>
    public float[] Angles { get; set; } = [];

    /// <summary>Their standard errors; NaN unless the method is <c>cnm</c> or <c>likelihood</c>.</summary>
    public float[] AnglesStd { get; set; } = [];

    /// <summary>The ranges in half-wavelengths, from a method that scans them.</summary>
    public float[] AnglesRange { get; set; } = [];

    /// <summary>The carriers as f/fc, from a method that scans them.</summary>
    public float[] AnglesCarrier { get; set; } = [];

    /// <summary>The method's name.</summary>
    public string AnglesMethod { get; set; } = "";

    /// <summary>Reasons for doubt, one a line.</summary>
    public string AnglesWarning { get; set; } = "";

    /// <summary>Why the row is bad; empty if it is not.</summary>
    public string AnglesError { get; set; } = "";
}

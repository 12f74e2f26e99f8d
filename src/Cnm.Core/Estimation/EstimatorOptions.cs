namespace Cnm;

/// <summary>How to estimate. Give an array, a model, or both.</summary>
public sealed record EstimatorOptions
{
    /// <summary>
    /// By default the model's own method. With no model it is <c>cnm</c> on an array that <c>general</c> covers,
    /// <c>likelihood</c> on any other of up to 256 sensors, and <c>mle</c> beyond.
    /// </summary>
    public DoaMethod? Method { get; init; }

    /// <summary>The array's nominal geometry. By default the model's.</summary>
    public SensorArray? Array { get; init; }

    /// <summary>The model of a learned method. By default the shipped <c>general</c>.</summary>
    public CnmModel? Model { get; init; }

    /// <summary>
    /// The exact range of the scan. By default the model's field of view and a margin, or with no model all that the
    /// array can see.
    /// </summary>
    public AngleRange? View { get; init; }

    /// <summary>
    /// Whether a classical method scans the array response that the model was fitted to, in place of the nominal one.
    /// </summary>
    public bool Calibrated { get; init; }

    /// <summary>
    /// Whether each source's elevation is estimated too. A flat array reports its +z side, and a line is refused.
    /// </summary>
    public bool Elevation { get; init; }

    /// <summary>
    /// Whether each estimate of <c>cnm</c> or <c>likelihood</c> carries a <see cref="DoaExplanation"/>.
    /// </summary>
    public bool Explain { get; init; }
}

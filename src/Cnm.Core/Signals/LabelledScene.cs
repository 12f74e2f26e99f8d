namespace Cnm;

/// <summary>A scene with the truth about its sources.</summary>
/// <param name="Snapshots">What the array recorded.</param>
/// <param name="AnglesDeg">Each source's bearing.</param>
public sealed record LabelledScene(Snapshots Snapshots, IReadOnlyList<double> AnglesDeg)
{
    /// <summary>Each source's elevation, up from the x-y plane toward +z, or null where it is not known.</summary>
    public IReadOnlyList<double>? ElevationsDeg { get; init; }

    /// <summary>Each source's range in half-wavelengths, or null in the far field.</summary>
    public IReadOnlyList<double>? Ranges { get; init; }

    /// <summary>Each source's carrier as f/fc, or null for narrowband sources.</summary>
    public IReadOnlyList<double>? Carriers { get; init; }
}

namespace Cnm;

/// <summary>The sources of one scene. All lists are in the order of the angles.</summary>
/// <param name="Method">The method that found them: not the estimator's own if a channel was left out.</param>
/// <param name="AnglesDeg">The bearings, ascending.</param>
/// <param name="Warnings">Reasons for doubt, each with its remedy.</param>
public sealed record DoaEstimate(DoaMethod Method, IReadOnlyList<double> AnglesDeg, IReadOnlyList<string> Warnings)
{
    /// <summary>
    /// Each angle's standard error, from <see cref="DoaMethod.Cnm"/> and <see cref="DoaMethod.Likelihood"/>.
    /// </summary>
    public IReadOnlyList<double>? StdDeg { get; init; }

    /// <summary>
    /// Each source's elevation, up from the x-y plane toward +z, where <see cref="EstimatorOptions.Elevation"/> asks
    /// for it.
    /// </summary>
    public IReadOnlyList<double>? ElevationsDeg { get; init; }

    /// <summary>Each elevation's standard error, from a method that gives <see cref="StdDeg"/>.</summary>
    public IReadOnlyList<double>? ElevationStdDeg { get; init; }

    /// <summary>Each source's range in half-wavelengths, from a method that scans it.</summary>
    public IReadOnlyList<double>? Ranges { get; init; }

    /// <summary>Each source's carrier as f/fc, from a method that scans it.</summary>
    public IReadOnlyList<double>? Carriers { get; init; }

    /// <summary>How the answer came about, where <see cref="EstimatorOptions.Explain"/> asks for it.</summary>
    public DoaExplanation? Explanation { get; init; }

    /// <summary>The elevations that the method allowed for, whether they are reported or not.</summary>
    internal IReadOnlyList<double>? FittedElevationsDeg { get; init; }
}

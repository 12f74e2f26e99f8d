namespace Cnm.Sweeps;

/// <summary>One method at one point of a sweep.</summary>
/// <param name="Scenario">The sweep's name.</param>
/// <param name="Value">The value of the varied condition.</param>
/// <param name="Method">The method, or null for the Cramér-Rao bound.</param>
public sealed record SweepRow(string Scenario, double Value, DoaMethod? Method)
{
    /// <summary>The RMSPE of all scenes; null if there is none, and <see cref="Note"/> then says why.</summary>
    public ErrorSummary? Errors { get; init; }

    /// <summary>
    /// The share of the angles within two of their standard errors of the truth, from a method that gives those.
    /// </summary>
    public double? Coverage { get; init; }

    /// <summary>The median over scenes of the carriers' mean error, or of the ranges' mean relative error.</summary>
    public double? JointError { get; init; }

    /// <summary>Why there is no result.</summary>
    public string? Note { get; init; }

    internal string MethodName => Method?.Name() ?? MethodChoice.Bound;
}

using Cnm.Sweeps.Work;

namespace Cnm.Sweeps;

/// <summary>One method at one point of a sweep. With several seeds, each figure is the mean of the seeds'.</summary>
/// <param name="Scenario">The sweep's name.</param>
/// <param name="Value">The value of the varied condition; zero for captures.</param>
/// <param name="Method">The estimator, or null for a bound or an ONNX network.</param>
public sealed record SweepRow(string Scenario, double Value, DoaMethod? Method)
{
    /// <summary>What tables call it: <c>music</c>, <c>crb</c>, <c>cnm[width=32]</c> or <c>onnx:net.onnx</c>.</summary>
    public string MethodName => Label ?? Method?.Name() ?? SweepMethod.Crb.Name;

    /// <summary>The RMSPE of all scenes; null if there is none, and <see cref="Note"/> then says why.</summary>
    public ErrorSummary? Errors { get; init; }

    /// <summary>In a sweep with elevations, whose errors are angles on the sphere, the bearings' mean RMSPE.</summary>
    public double? BearingRmspeDeg { get; init; }

    /// <summary>The same for the elevations.</summary>
    public double? ElevationRmspeDeg { get; init; }

    /// <summary>
    /// The share of the angles within two of their standard errors of the truth, from a method that gives those.
    /// </summary>
    public double? Coverage { get; init; }

    /// <summary>The median over scenes of the carriers' mean error, or of the ranges' mean relative error.</summary>
    public double? JointError { get; init; }

    /// <summary>
    /// Among the scenes of several sources, the share in which every source has an estimate nearer than half the least
    /// distance between two of them.
    /// </summary>
    public double? Resolved { get; init; }

    /// <summary>How many models, each trained from a seed of its own, the figures come from.</summary>
    public int Seeds { get; init; } = 1;

    /// <summary>The standard deviation of the mean RMSPE over those seeds, if there are several.</summary>
    public double? SeedSpreadDeg { get; init; }

    /// <summary>Why there is no result.</summary>
    public string? Note { get; init; }

    /// <summary>The name, where <see cref="Method"/> does not give it.</summary>
    internal string? Label { get; private init; }

    internal SweepRow Named(string name) => name == MethodName ? this : this with { Label = name };
}

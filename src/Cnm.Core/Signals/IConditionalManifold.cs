using Cnm.Geometry;

namespace Cnm.Signals;

/// <summary>A manifold that depends on the scene: the paper's â(p | z).</summary>
internal interface IConditionalManifold : IManifold
{
    /// <summary>
    /// Where the manifold is sharpest in the last scene, if anywhere. A coarse grid can miss minima there.
    /// </summary>
    ReadOnlySpan<FoundSource> Guided { get; }

    /// <summary>Adapts the manifold to a scene.</summary>
    void Condition(Observation scene, int sources);
}

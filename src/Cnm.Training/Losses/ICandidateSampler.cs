using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Training.Losses;

/// <summary>Draws the points over which the spectrum and its target are normalised.</summary>
internal interface ICandidateSampler
{
    int Count { get; }

    /// <param name="sources">The scene's sources.</param>
    /// <param name="random">The scene's own random numbers.</param>
    /// <param name="points">Receives the candidates.</param>
    /// <param name="logDensities">Receives how densely each was sampled, where uniform sampling gives zero.</param>
    void Draw(
        ReadOnlySpan<SourcePoint> sources,
        ref RandomStream random,
        Span<SourcePoint> points,
        Span<float> logDensities
    );
}

using Cnm.Signals;
using Cnm.Simulation;

namespace Cnm.Scoring;

/// <summary>
/// Gives a bound as each scene's error. It is NaN for a scene that the bound does not hold for. For sources over the
/// sphere both angles are unknown, and it is an angle on the sphere.
/// </summary>
internal sealed class BoundScorer(Bound bound) : ISceneScorer
{
    private WhitenedScene? whitened;

    public SceneScore Score(Observation scene, SceneTruth truth) => new SceneScore(ErrorDeg(truth));

    /// <summary>
    /// All the bounds are for narrowband point sources in Gaussian noise. An offset leaves them as they are, because a
    /// Gaussian's mean and its covariance share no information.
    /// </summary>
    private static bool HasBounds(SceneTruth truth) =>
        !truth.IsOfdm && truth.Drawn is { AngularSpreadDeg: 0, Echoes: 0, Impulses: 0 };

    private double ErrorDeg(SceneTruth truth)
    {
        if (!HasBounds(truth))
            return double.NaN;

        if (whitened?.Truth != truth)
            whitened = new WhitenedScene(truth);
        whitened.Update();

        bool isUncorrelated = truth.Correlation == 0 || truth.SourceCount == 1;
        return bound switch
        {
            Bound.Crb when truth.SourceCount < truth.Array.Sensors => CramerRaoBound.Of(whitened),
            Bound.CrbUncorrelated when isUncorrelated => CramerRaoBound.Uncorrelated(whitened),
            Bound.CrbHybrid => HybridBound.Of(whitened),
            _ => double.NaN,
        };
    }
}

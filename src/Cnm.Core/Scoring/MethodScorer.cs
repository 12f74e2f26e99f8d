using Cnm.Estimation;
using Cnm.Geometry;
using Cnm.Signals;
using Cnm.Simulation;

namespace Cnm.Scoring;

/// <summary>Scores a method that is told the number of sources: on the sphere if it reports elevations.</summary>
internal sealed class MethodScorer(EstimatorSetup setup) : ISceneScorer
{
    private readonly Pipeline pipeline = new(setup);

    /// <exception cref="CnmInputException">The method cannot resolve so many sources.</exception>
    public SceneScore Score(Observation scene, SceneTruth truth)
    {
        Span<FoundSource> found = stackalloc FoundSource[truth.SourceCount];
        pipeline.Run(scene, found);
        return SceneScore.Of(found, truth.Sources, setup.Joint, onSphere: setup.ReportsElevation);
    }
}

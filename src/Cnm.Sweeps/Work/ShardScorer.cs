using Cnm.Estimation;
using Cnm.Geometry;
using Cnm.Onnx;
using Cnm.Scoring;
using Cnm.Signals;
using Cnm.Simulation;

namespace Cnm.Sweeps.Work;

/// <summary>Computes one shard on the calling thread.</summary>
/// <param name="shard">The shard.</param>
/// <param name="captures">Its scenes, or null to simulate them.</param>
/// <param name="progress">Hears of the share that is done.</param>
/// <param name="cancellation">Stops it between two scenes.</param>
internal sealed class ShardScorer(
    ShardUnit shard,
    IReadOnlyList<LabelledScene>? captures,
    Action<double> progress,
    CancellationToken cancellation
)
{
    // A network gets this many scenes at once, unless they hold more than a million samples.
    private const int MaxBatchScenes = 64;
    private const int MaxBatchSamples = 1 << 20;

    private readonly ShardScores scores = new(shard);

    /// <summary>Scores estimators and bounds, with one covariance and eigendecomposition of a scene for all.</summary>
    public ShardScores ScoreEstimators(CnmModel? model)
    {
        Estimator?[] estimators = [.. shard.Methods.Select(method => EstimatorOf(method, model))];
        var statistics = new SceneStatistics(shard.Array.Sensors);
        if (captures is null)
            ScoreSimulated(estimators, statistics);
        else
            ScoreCaptures(captures, estimators, statistics);
        return scores;
    }

    public ShardScores ScoreNetwork(OnnxEstimator network)
    {
        IEnumerable<LabelledScene> scenes = captures ?? Simulate();
        double sceneSamples = shard.Array.Sensors * shard.Conditions.Snapshots.Max;
        int batchScenes = (int)Math.Clamp(MaxBatchSamples / sceneSamples, 1, MaxBatchScenes);

        int scene = 0;
        foreach (LabelledScene[] batch in scenes.Chunk(batchScenes))
        {
            Begin(scene);
            double[][] estimates = network.EstimateLabelled(batch);
            foreach ((LabelledScene labelled, double[] estimatedDeg) in batch.Zip(estimates))
            {
                double[] trueDeg = [.. labelled.AnglesDeg];
                var score = new SceneScore(Rmspe.Of(estimatedDeg, trueDeg));
                double resolved = Resolution.Of(estimatedDeg, trueDeg);
                for (int method = 0; method < shard.Methods.Count; method++)
                    Record(method, scene, score, resolved);
                scene++;
            }
        }

        return scores;
    }

    private static SourcePoint[] SourcesOf(LabelledScene scene)
    {
        IEnumerable<Direction> directions = scene.AnglesDeg.Select(
            (angleDeg, d) => new Direction(Bearing.WrapDeg(angleDeg), scene.ElevationsDeg?[d] ?? 0)
        );
        return
        [
            .. directions.OrderBy(direction => direction.BearingDeg).Select(direction => SourcePoint.At(direction)),
        ];
    }

    private IEnumerable<LabelledScene> Simulate()
    {
        var simulator = new SceneSimulator(shard.Array, shard.Conditions, shard.Seed);
        return Enumerable.Range(shard.First, shard.Count).Select(index => simulator.Simulate(index));
    }

    private Estimator? EstimatorOf(SweepMethod method, CnmModel? model)
    {
        if (method.IsBound)
            return null;

        // On simulated scenes a model scans what it was trained on. Captures have a view only if the plan gives one.
        AngleRange? view = shard.Conditions.FieldOfView;
        if (captures is null)
            view = model is null ? shard.Conditions.ScanView(shard.Array) : null;

        var options = new EstimatorOptions
        {
            Method = method.Estimator,
            Array = shard.Array,
            Model = model,
            View = view,
            Elevation = shard.IsOnSphere,
        };
        var setup = EstimatorSetup.From(options);
        JointParameter scoredJoint = captures is null ? setup.Joint : JointParameter.None;
        return new Estimator(new Pipeline(setup), scoredJoint);
    }

    private void ScoreSimulated(Estimator?[] estimators, SceneStatistics statistics)
    {
        var generator = new SceneGenerator(new NominalManifold(shard.Array), shard.Conditions, shard.Seed);
        BoundScorer?[] bounds =
        [
            .. shard.Methods.Select(method => method.IsBound ? new BoundScorer(method.Bound) : null),
        ];
        for (int scene = 0; scene < shard.Count; scene++)
        {
            Begin(scene);
            generator.Generate(shard.First + scene);
            Observation observed = statistics.Observe(generator.Samples);
            for (int method = 0; method < estimators.Length; method++)
            {
                if (estimators[method] is { } estimator)
                    Score(method, scene, estimator, observed, generator.Truth.Sources);
                else
                    Record(method, scene, bounds[method]!.Score(observed, generator.Truth), double.NaN);
            }
        }
    }

    private void ScoreCaptures(IReadOnlyList<LabelledScene> scenes, Estimator?[] estimators, SceneStatistics statistics)
    {
        for (int scene = 0; scene < scenes.Count; scene++)
        {
            Begin(scene);
            Observation observed = statistics.Observe(scenes[scene].Snapshots.Samples.Span);
            SourcePoint[] truth = SourcesOf(scenes[scene]);
            for (int method = 0; method < estimators.Length; method++)
                Score(method, scene, estimators[method]!, observed, truth);
        }
    }

    private void Score(
        int method,
        int scene,
        Estimator estimator,
        Observation observed,
        ReadOnlySpan<SourcePoint> truth
    )
    {
        Span<FoundSource> found = stackalloc FoundSource[truth.Length];
        estimator.Pipeline.Run(observed, found);

        Span<Direction> estimated = stackalloc Direction[truth.Length];
        Span<Direction> actual = stackalloc Direction[truth.Length];
        for (int d = 0; d < truth.Length; d++)
        {
            // The likelihood may fit elevations that were not asked for.
            estimated[d] = shard.IsOnSphere ? found[d].Direction : new Direction(found[d].AngleDeg);
            actual[d] = truth[d].Direction;
        }

        var score = SceneScore.Of(found, truth, estimator.Joint, shard.IsOnSphere);
        Record(method, scene, score, Resolution.Of(estimated, actual));
    }

    private void Begin(int scene)
    {
        cancellation.ThrowIfCancellationRequested();
        progress((double)scene / shard.Count);
    }

    private void Record(int method, int scene, SceneScore score, double resolved)
    {
        scores.Of(method, Measure.Error)[scene] = (float)score.ErrorDeg;
        scores.Of(method, Measure.Covered)[scene] = (float)score.Covered;
        scores.Of(method, Measure.JointError)[scene] = (float)score.JointError;
        scores.Of(method, Measure.Resolved)[scene] = (float)resolved;
        if (!shard.IsOnSphere)
            return;

        scores.Of(method, Measure.BearingError)[scene] = (float)score.BearingErrorDeg;
        scores.Of(method, Measure.ElevationError)[scene] = (float)score.ElevationErrorDeg;
    }

    private sealed record Estimator(Pipeline Pipeline, JointParameter Joint);
}

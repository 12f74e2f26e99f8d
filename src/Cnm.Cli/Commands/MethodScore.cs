using System.Diagnostics;
using Cnm.Cli.Output;
using Cnm.Geometry;
using Cnm.Onnx;
using Cnm.Scoring;

namespace Cnm.Cli.Commands;

/// <summary>One method's errors and times on labelled scenes.</summary>
internal sealed class MethodScore
{
    // The slowest hundredth and the first calls, which compile code and build tables, are not typical.
    private const int SlowShareDivisor = 100;
    private const int FirstCalls = 2;

    private readonly string name;
    private readonly bool isOnSphere;
    private readonly Func<LabelledScene, Answer> estimate;
    private readonly List<SphereError> errors = [];
    private readonly List<double> microseconds = [];
    private int suspectScenes;

    private MethodScore(DoaEstimator estimator)
    {
        name = estimator.Method.Name();
        isOnSphere = estimator.Setup.ReportsElevation;
        estimate = scene => Estimate(estimator, scene.Snapshots, scene.AnglesDeg.Count);
    }

    private MethodScore(string name, OnnxEstimator network)
    {
        this.name = name;
        estimate = scene => new Answer(network.EstimateLabelled([scene])[0], ElevationsDeg: []);
    }

    public static MethodScore Of(EstimatorOptions options) => new(new DoaEstimator(options));

    public static MethodScore Of(string name, OnnxEstimator network) => new(name, network);

    public void Add(LabelledScene[] batch, ParallelOptions parallel)
    {
        var results = new (SphereError Error, double Microseconds)[batch.Length];
        Parallel.For(0, batch.Length, parallel, i => results[i] = Score(batch[i], errors.Count + i));
        errors.AddRange(results.Select(result => result.Error));
        microseconds.AddRange(results.Select(result => result.Microseconds));
    }

    public void Print(ResultWriter writer)
    {
        if (2 * suspectScenes > errors.Count)
            Messages.Warning(
                $"In {suspectScenes} scenes a channel looks dead or copied. {name} was scored "
                    + "with it; 'cnm estimate' would look closer."
            );

        var summary = ErrorSummary.Of(errors.Select(error => error.AngleDeg));
        int typicalCount = Math.Max(microseconds.Count - (microseconds.Count / SlowShareDivisor) - FirstCalls, 1);
        double typical = microseconds.Order().Take(typicalCount).Average();
        (string, object?)[] parts = [];
        if (isOnSphere)
        {
            double bearingDeg = errors.Average(error => error.BearingDeg);
            double elevationDeg = errors.Average(error => error.ElevationDeg);
            parts = [("bearing_rmspe_deg", bearingDeg), ("elevation_rmspe_deg", elevationDeg)];
        }

        writer.Write([
            ("method", name),
            ("scenes", summary.Scenes),
            ("rmspe_deg", summary.RmspeDeg),
            ("standard_error", summary.StandardError),
            ("median_deg", summary.MedianDeg),
            ("p99_deg", summary.P99Deg),
            .. parts,
            ("microseconds_per_scene", Math.Round(typical, 1)),
        ]);
    }

    private (SphereError Error, double Microseconds) Score(LabelledScene scene, int index)
    {
        try
        {
            long start = Stopwatch.GetTimestamp();
            Answer answer = estimate(scene);
            double elapsed = Stopwatch.GetElapsedTime(start).TotalMicroseconds;
            return (ErrorOf(answer, scene), elapsed);
        }
        catch (CnmInputException e)
        {
            throw new CnmInputException($"Scene {index}: {e.Message}", e);
        }
    }

    private SphereError ErrorOf(Answer answer, LabelledScene scene)
    {
        double[] trueDeg = [.. scene.AnglesDeg];
        if (isOnSphere)
            return SphereError.Of(answer.AnglesDeg, answer.ElevationsDeg, trueDeg, [.. scene.ElevationsDeg!]);

        double bearingDeg = Rmspe.Of(answer.AnglesDeg, trueDeg);
        return new SphereError(bearingDeg, bearingDeg, ElevationDeg: 0);
    }

    private Answer Estimate(DoaEstimator estimator, Snapshots scene, int sources)
    {
        // Only the checked path knows a covariance, and explains a wrong number of sensors.
        if (scene.AveragedCount is not null || scene.Sensors != estimator.Array.Sensors)
        {
            DoaEstimate result = estimator.Estimate(scene, sources);
            return new Answer([.. result.AnglesDeg], [.. result.ElevationsDeg ?? []]);
        }

        var found = new FoundSource[sources];
        DoaWarnings warnings = estimator.Estimate(scene.Samples.Span, found);
        if (warnings.HasFlag(DoaWarnings.SuspectChannel))
            Interlocked.Increment(ref suspectScenes);

        double[] anglesDeg = Array.ConvertAll(found, source => source.AngleDeg);
        return new Answer(anglesDeg, Array.ConvertAll(found, source => source.ElevationDeg));
    }

    private readonly record struct Answer(double[] AnglesDeg, double[] ElevationsDeg);
}

using Cnm.Training;

namespace Cnm.Benchmarks;

/// <summary>The time of a scene with elevation: three sources between 20° and 70° above a 4 × 4 grid.</summary>
internal static class SphereCosts
{
    private const int SceneCount = 128;
    private const double SecondsEach = 1;
    private const double GainError = 0.2;

    private static readonly SensorArray Grid = SensorArray.Rectangular(4, 4);

    private static readonly Conditions Ideal = new()
    {
        Sources = Timing.Sources,
        Elevation = new Interval(20, 70),
        MinSeparationDeg = 20,
    };

    public static void Run()
    {
        Conditions withErrors = Ideal with { GainError = GainError };
        Console.WriteLine("| method | ideal, µs | 20% gain errors, µs |\n|---|--:|--:|");
        foreach (DoaMethod method in new[] { DoaMethod.Music, DoaMethod.Mle, DoaMethod.Likelihood, DoaMethod.Cnm })
            Console.WriteLine($"| {method.Name()} | {Time(method, Ideal):0} | {Time(method, withErrors):0} |");
    }

    private static double Time(DoaMethod method, Conditions conditions)
    {
        var options = new EstimatorOptions
        {
            Array = Grid,
            Method = method,
            Model = method == DoaMethod.Cnm ? ModelFor(conditions) : null,
            Elevation = true,
        };
        var simulator = new SceneSimulator(Grid, conditions, seed: 1);
        Snapshots[] scenes = [.. Enumerable.Range(0, SceneCount).Select(i => simulator.Simulate(i).Snapshots)];
        return CpuTiming.Of(new DoaEstimator(options), scenes, SecondsEach);
    }

    // Over the sphere cnm takes a model's priors and none of its weights, so an untrained one costs the same.
    private static CnmModel ModelFor(Conditions conditions) =>
        CnmTrainer.Train(new Scenario("sphere", Grid, conditions), new TrainingOptions { Steps = 0 });
}

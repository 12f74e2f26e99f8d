using static Cnm.Testing.Scenes;

namespace Cnm.Tests;

public class AllocationTests
{
    public static TheoryData<DoaMethod> Methods =>
        [.. Enum.GetValues<DoaMethod>().Except([DoaMethod.DaMusic, DoaMethod.GridCnn, DoaMethod.Onsets])];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_warm_estimator_allocates_nothing_through_its_span_API(DoaMethod method)
    {
        var conditions = new Conditions { Imperfections = new Interval(0, 2.5), SnrDb = new Interval(-15, 20) };
        var simulator = new SceneSimulator(Ula8, conditions, 1);
        Snapshots[] scenes = [.. Enumerable.Range(0, 20).Select(i => simulator.Simulate(i).Snapshots)];
        var estimator = new DoaEstimator(new EstimatorOptions { Array = Ula8, Method = method });
        var anglesDeg = new double[3];
        var stdDeg = new double[3];

        // The first round builds the tables, and the runtime's own work can disturb any other.
        long least = long.MaxValue;
        for (int round = 0; round < 4 && least > 0; round++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (Snapshots scene in scenes)
                estimator.Estimate(scene.Samples.Span, anglesDeg, stdDeg);
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        Assert.Equal(0, least);
    }
}

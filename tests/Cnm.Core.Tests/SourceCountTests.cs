using Cnm.Estimation;
using static Cnm.Testing.Scenes;

namespace Cnm.Tests;

public class SourceCountTests
{
    [Fact]
    public void Two_strong_tones_that_each_fill_one_bin_are_two_sources()
    {
        const int Length = 20_000;
        SensorArray circle = SensorArray.Circular(5, 0.4);
        var estimator = new DoaEstimator(new EstimatorOptions { Array = circle });

        for (int seed = 0; seed < 6; seed++)
        {
            Snapshots scene = PlaneWaves(circle, [], snapshots: Length, seed: seed)
                .Changed((m, t, noise) => noise + Tone(m, t, 120, 0.1) + Tone(m, t, -110, -0.2));
            AssertAngles([-110, 120], estimator.Estimate(scene).AnglesDeg, 0.5);
        }

        Complex32 Tone(int m, int t, double angleDeg, double cycles) =>
            (Complex32)(
                Response(circle.Positions[m], angleDeg) * Complex.FromPolarCoordinates(10, Math.Tau * cycles * t)
            );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_angle_beyond_the_sources_that_are_there_has_a_warning(bool elevation)
    {
        SensorArray circle = SensorArray.Circular(8, 0.485);
        var estimator = new DoaEstimator(new EstimatorOptions { Array = circle, Elevation = elevation });

        for (int seed = 0; seed < 12; seed++)
            Assert.NotEmpty(estimator.Estimate(PlaneWaves(circle, [40], seed: seed), sources: 2).Warnings);
    }

    [Theory]
    [InlineData("correlated", 1)]
    [InlineData("colored-noise", 0.8)]
    public void Count_holds_where_MDL_fails(string condition, double value)
    {
        var conditions = new Conditions { Sources = new Interval(2, 3), MinSeparationDeg = 10 };
        var simulator = new SceneSimulator(Ula8, conditions.With(condition, value), 1);
        var estimator = new DoaEstimator(new EstimatorOptions { Array = Ula8, Method = DoaMethod.Mle });
        LabelledScene[] scenes = [.. Enumerable.Range(0, 60).Select(i => simulator.Simulate(i))];

        Assert.InRange(Hits(CountRule.Auto), 54, 60);
        Assert.InRange(Hits(CountRule.Mdl), 0, 10);

        int Hits(CountRule rule) =>
            scenes.Count(scene =>
                estimator.Estimate(scene.Snapshots, null, rule).AnglesDeg.Count == scene.AnglesDeg.Count
            );
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.8, 0)]
    [InlineData(0, 0.3)]
    public void Noise_alone_has_no_sources(double color, float gainStep)
    {
        var simulator = new SceneSimulator(Ula8, new Conditions { SnrDb = -100, NoiseColor = color }, 1);
        var estimator = new DoaEstimator(new EstimatorOptions { Array = Ula8 });

        for (int i = 0; i < 40; i++)
        {
            Snapshots noise = simulator.Simulate(i).Snapshots.Changed((m, _, x) => x * (1 + (gainStep * m)));
            Assert.Empty(estimator.Estimate(noise).AnglesDeg);
        }
    }
}

using Cnm.Scoring;

namespace Cnm.Tests;

/// <summary>Simulated scenes over the sphere, and their errors.</summary>
public class SphereSceneTests
{
    private static readonly SensorArray Grid = SensorArray.Rectangular(3, 3);

    [Theory]
    [InlineData(-90, 90)]
    [InlineData(20, 70)]
    public void Sources_are_even_over_the_area_of_their_band(double lowestDeg, double highestDeg)
    {
        const int Count = 2000;
        var conditions = new Conditions { Sources = 1, Elevation = new Interval(lowestDeg, highestDeg) };

        LabelledScene[] scenes = Simulate(conditions, Count);

        // By Archimedes, the heights are uniform. So are the bearings.
        double low = double.SinPi(lowestDeg / 180);
        double high = double.SinPi(highestDeg / 180);
        AssertUniform(scenes.Select(scene => (double.SinPi(scene.ElevationsDeg[0] / 180) - low) / (high - low)));
        AssertUniform(scenes.Select(scene => (scene.AnglesDeg[0] + 180) / 360));

        static void AssertUniform(IEnumerable<double> shares)
        {
            // Kolmogorov's statistic exceeds this once in a thousand.
            double limit = 1.95 / Math.Sqrt(Count);
            Assert.InRange(shares.Order().Select((share, i) => Math.Abs(share - ((i + 0.5) / Count))).Max(), 0, limit);
        }
    }

    [Fact]
    public void The_least_separation_is_an_angle_on_the_sphere()
    {
        var conditions = new Conditions { MinSeparationDeg = 20, Elevation = new Interval(20, 70) };

        LabelledScene[] scenes = Simulate(conditions, 500);

        Assert.InRange(scenes.Min(scene => Separations(scene).Min()), 20, 21);
        Assert.All(scenes, scene => Assert.Equal(scene.AnglesDeg.Order(), scene.AnglesDeg));
        Assert.Contains(scenes, scene => scene.AnglesDeg[1] - scene.AnglesDeg[0] < 2);
    }

    [Theory]
    [InlineData(-90, 90)]
    [InlineData(60, 61)]
    [InlineData(30, 30)]
    public void An_exact_separation_holds_in_any_band(double lowestDeg, double highestDeg)
    {
        var conditions = new Conditions
        {
            SeparationDeg = 12,
            FieldOfView = new AngleRange(100, 200),
            Elevation = new Interval(lowestDeg, highestDeg),
        };

        Assert.All(Simulate(conditions, 200), scene =>
        {
            Assert.All(Separations(scene).Order().Take(2), apartDeg => Assert.Equal(12, apartDeg, 1e-6));
            Assert.All(scene.ElevationsDeg, degrees => Assert.InRange(degrees, lowestDeg - 1e-9, highestDeg + 1e-9));
            Assert.All(scene.AnglesDeg, degrees => Assert.InRange((degrees + 360) % 360, 100, 200));
        });
    }

    [Fact]
    public void Sources_that_do_not_fit_round_a_pole_are_refused()
    {
        var conditions = new Conditions { MinSeparationDeg = 20, Elevation = new Interval(80, 90) };

        Scenes.AssertRefused("at elevation 80:90", () => Simulate(conditions, 1));
    }

    [Fact]
    public void The_samples_are_a_plane_wave_from_the_labelled_direction()
    {
        var array = SensorArray.Parse("xyz:0,0,0;0.4,0.1,0.3;-0.2,0.5,-0.2;0.3,-0.45,0.1");
        var conditions = new Conditions
        {
            Sources = 1,
            SnrDb = 80,
            Elevation = new Interval(-80, -10),
        };

        LabelledScene scene = new SceneSimulator(array, conditions, seed: 1).Simulate(0);

        (double x, double y, double z) = Toward(scene, 0);
        Complex32[] samples = scene.Snapshots.Samples.ToArray();
        foreach ((int m, SensorPosition sensor) in array.Positions.Index())
        {
            double lead = (sensor.X * x) + (sensor.Y * y) + (sensor.Z * z);
            Complex32 ratio = samples[m * scene.Snapshots.Count] / samples[0];
            Assert.Equal(0, (ratio.ToComplex() - Complex.FromPolarCoordinates(1, Math.Tau * lead)).Magnitude, 0.01);
        }
    }

    [Fact]
    public void Scenes_in_the_plane_have_no_elevations() => Assert.Null(Simulate(new Conditions(), 1)[0].ElevationsDeg);

    [Fact]
    public void Errors_are_taken_under_the_pairing_that_is_best_on_the_sphere()
    {
        // By bearing alone, each estimate would go with the other source.
        var error = SphereError.Of([10, 12], [60, 0], [10, 12], [0, 60]);

        double highDeg = 360 * double.AsinPi(double.CosPi(60.0 / 180) * double.SinPi(1.0 / 180));
        Assert.Equal(Math.Sqrt(((highDeg * highDeg) + (2 * 2)) / 2), error.AngleDeg, 1e-9);
        Assert.Equal(2, error.BearingDeg, 1e-9);
        Assert.Equal(0, error.ElevationDeg);
    }

    [Fact]
    public void An_error_may_pass_over_a_pole_and_needs_every_elevation()
    {
        Assert.Equal(3, Rmspe.OnSphere([-90], [89], [90], [88]), 1e-9);
        Scenes.AssertRefused("one for each", () => Rmspe.OnSphere([1, 2], [3], [1, 2], [3, 4]));
    }

    private static LabelledScene[] Simulate(Conditions conditions, int count)
    {
        var simulator = new SceneSimulator(Grid, conditions with { Snapshots = 1 }, seed: 1);
        return [.. Enumerable.Range(0, count).Select(index => simulator.Simulate(index))];
    }

    private static IEnumerable<double> Separations(LabelledScene scene)
    {
        for (int d = 0; d < scene.AnglesDeg.Count; d++)
        {
            for (int e = 0; e < d; e++)
            {
                (double X, double Y, double Z) u = Toward(scene, d);
                (double X, double Y, double Z) v = Toward(scene, e);
                yield return 180 * double.AcosPi((u.X * v.X) + (u.Y * v.Y) + (u.Z * v.Z));
            }
        }
    }

    private static (double X, double Y, double Z) Toward(LabelledScene scene, int d)
    {
        (double sin, double cos) = double.SinCosPi(scene.AnglesDeg[d] / 180);
        (double up, double level) = double.SinCosPi(scene.ElevationsDeg[d] / 180);
        return (level * sin, level * cos, up);
    }
}

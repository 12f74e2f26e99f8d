using static Cnm.Testing.Scenes;

namespace Cnm.Training.Tests;

/// <summary>What the field over the sphere does after a few seconds of training on two close sources.</summary>
public class SphereFieldTests
{
    private static readonly SensorArray Grid = SensorArray.Rectangular(3, 3);

    private static readonly Conditions Training = new()
    {
        Sources = 2,
        Snapshots = 50,
        SnrDb = 16,
        SeparationDeg = new Interval(8, 16),
        Elevation = new Interval(45, 90),
        GainError = 0.15,
    };

    private static readonly Lazy<CnmModel> Trained = new(() =>
        CnmTrainer
            .Train(new Scenario("close", Grid, Training), new TrainingOptions { Steps = 200, Width = 32 })
            .SavedAndLoaded()
    );

    [Theory]
    [InlineData(45, 70)]
    [InlineData(80, 90)]
    public void The_peaks_resolve_sources_that_the_nominal_spectrum_merges(double lowestDeg, double highestDeg)
    {
        Conditions conditions = Training with { Elevation = new Interval(lowestDeg, highestDeg) };
        var simulator = new SceneSimulator(Grid, conditions, seed: 5);

        double learnedDeg = Trained.Value.OnSphere(DoaMethod.CnmMusic).MeanErrorOnSphereDeg(simulator.First(100));
        double classicalDeg = Trained.Value.OnSphere(DoaMethod.Music).MeanErrorOnSphereDeg(simulator.First(100));

        Assert.InRange(learnedDeg, 0, classicalDeg / 2);
    }

    [Fact]
    public void A_model_that_was_trained_in_the_plane_gives_elevation_by_its_likelihood_alone()
    {
        var inPlane = new Scenario("plane", Grid, Training with { Elevation = null });
        CnmModel model = CnmTrainer.Train(inPlane, new TrainingOptions { Steps = 0, Width = 8 });
        var simulator = new SceneSimulator(Grid, Training with { SeparationDeg = 30 }, seed: 5);

        Assert.InRange(model.OnSphere().MeanErrorOnSphereDeg(simulator.First(10)), 0, 3);
        AssertRefused("trained in the plane", () => model.OnSphere(DoaMethod.CnmMusic));
    }

    [Fact]
    public void What_a_model_over_the_sphere_cannot_do_is_refused()
    {
        var joint = Scenario.Named("near-field-joint", Grid);

        AssertRefused("works in the plane", () => Trained.Value.Estimator(DoaMethod.CnmGuide));
        AssertRefused("estimates no range", () =>
            CnmTrainer.Train(joint with { Training = joint.Training.OverSphere(Grid) })
        );
    }
}

using Cnm.Training.Calibration;
using static Cnm.Testing.Scenes;

namespace Cnm.Training.Tests;

/// <summary>Fits to labels with elevations, on microphones that a rigid ball shadows.</summary>
public class SphereFitTests
{
    private const int Microphones = 8;
    private const double RadiusWavelengths = 0.3;

    private static readonly TrainingOptions Untrained = new() { Steps = 0, Width = 8 };

    private static readonly Lazy<CnmModel> OnThreeRings = new(() =>
    {
        RigidBall ball = Ball();
        return CnmTrainer
            .Fit(ball.Described(scale: 0.7), ball.Sweep([-35, 0, 35], bearings: 24), Untrained)
            .SavedAndLoaded();
    });

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Three_rings_give_the_directions_between_them(int sources)
    {
        LabelledScene[] test = Ball().Scatter(scenes: 20, sources, lowestDeg: -35, highestDeg: 35);

        Assert.Equal("spline", OnThreeRings.Value.Calibration.Correction);
        Assert.InRange(OnThreeRings.Value.Calibration.NominalErrorOnSphereDeg.Value, 30, 180);
        Assert.InRange(OnThreeRings.Value.OnSphere().MeanErrorOnSphereDeg(test), 0, 1.5);
    }

    [Fact]
    public void The_error_bars_hold_between_the_rings()
    {
        LabelledScene[] test = Ball().Scatter(scenes: 80, sources: 1, lowestDeg: -35, highestDeg: 35);

        Honesty.Of(OnThreeRings.Value.OnSphere(), test).AssertHonest();
        Honesty.OfElevations(OnThreeRings.Value.OnSphere(), test).AssertHonest();
    }

    [Theory]
    [InlineData(DoaMethod.Cnm, false)]
    [InlineData(DoaMethod.CnmMusic, false)]
    [InlineData(DoaMethod.Music, true)]
    public void Unasked_for_elevation_the_model_gives_the_bearing_of_a_raised_source(DoaMethod method, bool calibrated)
    {
        Snapshots scene = Ball().Record([179.5], [30], snrDb: 20).Snapshots;
        DoaEstimator estimator = OnThreeRings.Value.Estimator(method, calibrated);

        DoaEstimate estimate = estimator.Estimate(scene, 1);
        double[] spectrum = estimator.Spectrum(scene, 1);

        AssertAngles([179.5], estimate.AnglesDeg, 1.5);
        AssertAngles([179.5], [estimator.ScanDeg[Array.IndexOf(spectrum, spectrum.Max())]], 1.5);
        Assert.Null(estimate.ElevationsDeg);
    }

    [Fact]
    public void Beyond_one_ring_the_geometry_serves_and_the_error_bars_grow()
    {
        RigidBall ball = Ball();
        DoaEstimator estimator = CnmTrainer.Fit(ball.Described(), ball.Sweep([0], bearings: 24), Untrained).OnSphere();
        LabelledScene[] beyond = ball.Scatter(scenes: 40, sources: 1, lowestDeg: -30, highestDeg: 30, snrDb: 30);

        double onRingDeg = estimator.Estimate(ball.Record([50], [0], snrDb: 30).Snapshots, 1).ElevationStdDeg[0];
        double aboveDeg = estimator.Estimate(ball.Record([50], [30], snrDb: 30).Snapshots, 1).ElevationStdDeg[0];

        // Taking every source to be on the ring would err by 15°.
        Assert.InRange(estimator.MeanErrorOnSphereDeg(beyond), 0, 4);
        Assert.InRange(Honesty.OfElevations(estimator, beyond).SurerCoverage, 0.8, 1);
        Assert.InRange(aboveDeg / onRingDeg, 5, double.MaxValue);
    }

    [Fact]
    public void Captures_of_two_sources_serve_on_an_array_that_is_described_upside_down()
    {
        RigidBall ball = Ball();
        var upsideDown = SensorArray.FromPositions(ball.Described().Positions.Select(p => p with { Z = -p.Z }));
        LabelledScene[] captures = ball.Scatter(scenes: 40, sources: 2, lowestDeg: -50, highestDeg: 50, snrDb: 30);

        var calibration = ArrayCalibration.Fit(upsideDown, captures, CancellationToken.None);

        Assert.InRange(calibration.Plain.ErrorsDeg.Average(), 0, 1.5);
    }

    [Fact]
    public void Six_placements_give_a_rigid_correction_that_holds_all_round()
    {
        var ball = new RigidBall(Microphones, radiusWavelengths: 0.12, seed: 1);
        LabelledScene[] captures = ball.Scatter(scenes: 6, sources: 1, lowestDeg: -40, highestDeg: 60, snrDb: 30);

        CnmModel model = CnmTrainer.Fit(ball.Described(), captures, Untrained);

        // Round a small ball, sound takes half as long again as through free air.
        Assert.Equal("gains-and-geometry", model.Calibration.Correction);
        Assert.Equal(AngleRange.FullCircle, model.Info.FieldOfView);
        Assert.InRange(model.OnSphere().MeanErrorOnSphereDeg(ball.Scatter(20, 1, -80, 80)), 0, 5);
    }

    [Fact]
    public void A_flat_array_mirrors_the_elevations_and_a_line_or_a_capture_with_none_drops_them()
    {
        LabelledScene below = new(PlaneWaves(Ula8, [10]), [10]) { ElevationsDeg = [-20] };

        Assert.Null(Labelling.ForFit(Ula8, [below])[0].ElevationsDeg);
        Assert.Equal([20], Labelling.ForFit(SensorArray.Rectangular(4, 2), [below])[0].ElevationsDeg);
        Assert.Null(
            Labelling
                .ForFit(SensorArray.Rectangular(4, 2), [below, below with { ElevationsDeg = null }])[0]
                .ElevationsDeg
        );
    }

    [Theory]
    [InlineData(null, "lacks an elevation")]
    [InlineData(120.0, "not within ±90°")]
    [InlineData(double.NaN, "not within ±90°")]
    public void A_capture_with_no_usable_elevation_is_named(double? elevationDeg, string cause)
    {
        LabelledScene[] captures = Ball().Sweep([0, 30], bearings: 3);
        captures[4] = captures[4] with { ElevationsDeg = elevationDeg is null ? [] : [elevationDeg.Value] };

        AssertRefused("Capture 4", () => CnmTrainer.Fit(Ball().Described(), captures, Untrained));
        AssertRefused(cause, () => CnmTrainer.Fit(Ball().Described(), captures, Untrained));
    }

    // The same ball each time, with random numbers of its own.
    private static RigidBall Ball() => new(Microphones, RadiusWavelengths, seed: 1);
}

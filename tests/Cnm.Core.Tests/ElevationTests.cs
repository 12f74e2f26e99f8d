using static Cnm.Testing.Scenes;
using static Cnm.Tests.SkyScenes;

namespace Cnm.Tests;

public class ElevationTests
{
    public static TheoryData<DoaMethod> Methods =>
        [DoaMethod.Bartlett, DoaMethod.Mvdr, DoaMethod.Music, DoaMethod.Mle, DoaMethod.Likelihood];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_source_is_found_anywhere_on_the_sphere_with_the_poles_and_the_wrap(DoaMethod method)
    {
        DoaEstimator estimator = Estimator(Cube, method);
        (double, double)[] directions = [(180, 10), (-179.9, -40), (30, 90), (0, -90), (77, 88.7), (-120, 0), (5, -61)];

        foreach ((double, double) direction in directions)
        {
            DoaEstimate estimate = estimator.Estimate(Waves(Cube, [direction], snrDb: 40), 1);
            Assert.InRange(ErrorDeg(estimate, direction), 0, 0.05);
        }
    }

    [Theory]
    [InlineData(DoaMethod.Mvdr)]
    [InlineData(DoaMethod.Music)]
    [InlineData(DoaMethod.Mle)]
    [InlineData(DoaMethod.Likelihood)]
    public void Sources_at_one_bearing_are_told_apart_by_their_elevations(DoaMethod method)
    {
        (double, double)[] sources = [(40, 25), (40, 60), (-150, 45)];

        DoaEstimate estimate = Estimator(Grid, method).Estimate(Waves(Grid, sources), 3);

        Assert.All(sources, source => Assert.InRange(ErrorDeg(estimate, source), 0, 0.3));
        Assert.Equal(estimate.AnglesDeg.Order(), estimate.AnglesDeg);
        Assert.Empty(estimate.Warnings);
    }

    [Fact]
    public void Maximum_likelihood_keeps_sources_on_opposite_horizons_apart()
    {
        (double, double)[] sources = [(-6.8, 30.4), (105.3, 39.2), (-177.4, 21.4)];
        DoaEstimator estimator = Estimator(Grid, DoaMethod.Mle);

        for (int seed = 1; seed <= 10; seed++)
        {
            DoaEstimate estimate = estimator.Estimate(Waves(Grid, sources, snrDb: 10, seed), 3);
            Assert.All(sources, source => Assert.InRange(ErrorDeg(estimate, source), 0, 2));
        }
    }

    [Fact]
    public void Music_resolves_sources_that_are_closer_than_its_grids_step()
    {
        (double, double)[] sources = [(21, 57), (21, 60)];

        DoaEstimate estimate = Estimator(Grid, DoaMethod.Music).Estimate(Waves(Grid, sources, snrDb: 50), 2);

        Assert.All(sources, source => Assert.InRange(ErrorDeg(estimate, source), 0, 0.1));
    }

    [Theory]
    [InlineData(0, 50, -30, 50, 30)]
    [InlineData(90, 150, -20, 30, -20)]
    [InlineData(45, 0, 10, 0, 80)]
    public void A_plane_of_sensors_reports_its_upper_or_front_side(
        double tiltDeg,
        double bearingDeg,
        double elevationDeg,
        double mirroredBearingDeg,
        double mirroredElevationDeg
    )
    {
        SensorArray array = Tilted(tiltDeg);

        DoaEstimate estimate = Estimator(array).Estimate(Waves(array, [(bearingDeg, elevationDeg)], snrDb: 30), 1);

        Assert.InRange(ErrorDeg(estimate, (mirroredBearingDeg, mirroredElevationDeg)), 0, 0.2);
    }

    [Fact]
    public void Error_bars_of_one_source_are_the_closed_form_bounds_of_a_circle()
    {
        const double Snr = 100;
        const double Sensors = 5;
        const double ElevationDeg = 35;

        DoaEstimate estimate = Estimator(Circle).Estimate(Waves(Circle, [(100, ElevationDeg)]), 1);

        double phasePerCosine = Math.Tau * 0.4;
        double cosineStd = Math.Sqrt((1 + (1 / (Sensors * Snr))) / (200 * Snr * Sensors)) / phasePerCosine;
        (double sin, double cos) = double.SinCosPi(ElevationDeg / 180);
        Assert.Equal(1, estimate.StdDeg[0] / double.RadiansToDegrees(cosineStd / cos), 0.12);
        Assert.Equal(1, estimate.ElevationStdDeg[0] / double.RadiansToDegrees(cosineStd / sin), 0.12);
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(0.2, 40)]
    public void Both_error_bars_cover_the_truth(double gainError, double elevationDeg)
    {
        const int Scenes = 60;
        DoaEstimator estimator = Estimator(Grid);
        int bearingsCovered = 0;
        int elevationsCovered = 0;

        for (int seed = 1; seed <= Scenes; seed++)
        {
            DoaEstimate estimate = estimator.Estimate(Waves(Grid, [(35, elevationDeg)], 10, seed, gainError), 1);
            if (Math.Abs(estimate.AnglesDeg[0] - 35) <= 2 * estimate.StdDeg[0])
                bearingsCovered++;
            if (Math.Abs(estimate.ElevationsDeg[0] - elevationDeg) <= 2 * estimate.ElevationStdDeg[0])
                elevationsCovered++;
        }

        Assert.InRange(bearingsCovered, 0.85 * Scenes, Scenes);
        Assert.InRange(elevationsCovered, 0.85 * Scenes, Scenes);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(DoaMethod.Music)]
    [InlineData(DoaMethod.Mle)]
    public void Without_asking_for_elevation_the_bearings_and_the_count_stay_right(DoaMethod? method)
    {
        var estimator = new DoaEstimator(new EstimatorOptions { Array = Circle, Method = method });

        DoaEstimate estimate = estimator.Estimate(Waves(Circle, [(-70, 55), (20, 30)]));

        AssertAngles([-70, 20], estimate.AnglesDeg, 0.5);
        Assert.Null(estimate.ElevationsDeg);
        Assert.Empty(estimate.Warnings);
    }

    [Theory]
    [InlineData(true, DoaMethod.Likelihood)]
    [InlineData(false, DoaMethod.Likelihood)]
    [InlineData(true, DoaMethod.Music)]
    [InlineData(false, DoaMethod.Music)]
    public void A_source_overhead_is_said_to_have_no_bearing(bool elevation, DoaMethod method)
    {
        var options = new EstimatorOptions
        {
            Array = Grid,
            Method = method,
            Elevation = elevation,
        };

        DoaEstimate estimate = new DoaEstimator(options).Estimate(Waves(Grid, [(10, 89.5)]));

        Assert.Single(estimate.AnglesDeg);
        Assert.Contains("no bearing", Assert.Single(estimate.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_direction_that_a_sparse_grid_sees_twice_has_a_warning()
    {
        SensorArray sparse = SensorArray.Rectangular(3, 3, spacingWavelengths: 0.75);

        DoaEstimate estimate = Estimator(sparse).Estimate(Waves(sparse, [(0, 45)]), 1);

        Assert.Contains(estimate.Warnings, warning => warning.Contains("aliases", StringComparison.Ordinal));
    }

    [Fact]
    public void A_view_limits_the_bearings_on_the_sphere_too()
    {
        var options = new EstimatorOptions
        {
            Array = Grid,
            Elevation = true,
            View = new AngleRange(150, 210),
        };
        var estimator = new DoaEstimator(options);

        DoaEstimate inside = estimator.Estimate(Waves(Grid, [(-170, 30)]), 1);
        DoaEstimate outside = estimator.Estimate(Waves(Grid, [(140, 30)]), 1);

        Assert.InRange(ErrorDeg(inside, (-170, 30)), 0, 0.3);
        Assert.NotEmpty(outside.Warnings);
    }

    [Theory]
    [InlineData("ula:8")]
    [InlineData("xyz:0,0,0;0.3,0.3,0.3;0.6,0.6,0.6")]
    [InlineData("xyz:0,0;0.5,0.003;1,0")]
    public void A_line_says_that_it_cannot_tell_elevation(string array) =>
        AssertRefused("is a line", () => Estimator(SensorArray.Parse(array)));

    [Fact]
    public void A_method_that_scans_only_the_plane_is_refused() =>
        AssertRefused("does not estimate elevation", () => Estimator(Grid, DoaMethod.Sbl));

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_warm_estimator_allocates_nothing_on_the_sphere(DoaMethod method)
    {
        DoaEstimator estimator = Estimator(Circle, method);
        Snapshots scene = Waves(Circle, [(-70, 55), (20, 30)], gainError: 0.1);
        var anglesDeg = new double[2];

        long least = long.MaxValue;
        for (int round = 0; round < 4 && least > 0; round++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            estimator.Estimate(scene.Samples.Span, anglesDeg);
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        Assert.Equal(0, least);
    }

    private static DoaEstimator Estimator(SensorArray array, DoaMethod? method = null) =>
        new(
            new EstimatorOptions
            {
                Array = array,
                Method = method,
                Elevation = true,
            }
        );
}

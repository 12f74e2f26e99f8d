using Cnm.Classical;
using Cnm.Estimation;
using Cnm.Geometry;
using Cnm.IO;
using Cnm.Signals;
using Cnm.Training.Calibration;
using MathNet.Numerics.Statistics;
using static Cnm.Testing.Scenes;

namespace Cnm.Training.Tests;

/// <summary>Fits to captures whose errors come by placement, tried on other placements.</summary>
public class RealRadioTests
{
    private static readonly double[] FiveBearings = [-50, -25, 0, 25, 50];
    private static readonly double[] OtherBearings = [.. Enumerable.Range(0, 58).Select(i => (2.0 * i) - 57)];

    private static readonly SensorArray Locator = SensorArray.Parse("ura:4x4:0.293");

    // A lone source does not need the network.
    private static readonly TrainingOptions Untrained = new() { Steps = 0, Width = 8 };

    // Five placements leave any one fit to chance, so the median of several radios is held to the targets.
    [Theory]
    [InlineData(2, 0)]
    [InlineData(2, 180)]
    [InlineData(4, 0)]
    [InlineData(4, 180)]
    [InlineData(8, 180)]
    public void Five_bearings_among_echoes_give_an_honest_fit_that_is_no_worse_than_a_beamformer(
        int sensors,
        double phaseSpreadDeg
    )
    {
        var array = SensorArray.Linear(sensors);
        var beamformer = new DoaEstimator(new EstimatorOptions { Array = array, Method = DoaMethod.Bartlett });
        List<Honesty> results = [];
        List<double> overBeamformer = [];
        List<double> overPromised = [];
        for (int seed = 1; seed <= 5; seed++)
        {
            var radio = new EchoingRadio(array, phaseSpreadDeg, seed) { EchoAmplitude = 0.25 };
            CnmModel model = CnmTrainer.Fit(array, radio.Record(FiveBearings, repeats: 6), Untrained).SavedAndLoaded();
            LabelledScene[] test = radio.Record(OtherBearings, repeats: 1);

            var result = Honesty.Of(model.Estimator(), test);
            results.Add(result);
            overBeamformer.Add(result.MeanErrorDeg / beamformer.MeanErrorDeg(test));
            overPromised.Add(result.MeanErrorDeg / model.Calibration.HeldOutErrorDeg);
            Assert.Equal(FiveBearings.Length, model.Calibration.Placements);
        }

        Assert.InRange(overBeamformer.Median(), 0, phaseSpreadDeg == 0 ? 1.001 : 0.5);
        Assert.InRange(overPromised.Median(), 0.5, 2);
        Assert.InRange(results.Select(result => result.SurerCoverage).Median(), 0.8, 1);
        Assert.InRange(results.Select(result => result.BarOverError).Median(), 0, 3);
        Assert.InRange(results.Select(result => result.BetterWarned).Median(), 0, 0.15);
    }

    [Fact]
    public void Repeats_of_a_placement_do_not_vouch_for_each_other()
    {
        var array = SensorArray.Linear(4);
        var radio = new EchoingRadio(array, phaseSpreadDeg: 180, seed: 1) { EchoAmplitude = 0.4 };
        LabelledScene[] captures = radio.Record(FiveBearings, repeats: 20);

        // The labels of a source that stands still may wander a little.
        LabelledScene[] wandering =
        [
            .. captures.Select((scene, i) => scene with { AnglesDeg = [scene.AnglesDeg[0] + (0.01 * (i % 20))] }),
        ];
        var calibration = ArrayCalibration.Fit(array, wandering, CancellationToken.None);

        // Noise alone would leave a tenth of a degree.
        Assert.Equal(FiveBearings.Length, calibration.Validation.Placements.Length);
        Assert.InRange(calibration.Plain.ErrorsDeg.Average(), 1, 10);
    }

    [Fact]
    public void One_wrong_label_among_six_is_left_out_with_all_its_repeats()
    {
        var array = SensorArray.Linear(4);
        var radio = new EchoingRadio(array, phaseSpreadDeg: 180, seed: 2) { EchoAmplitude = 0.15 };
        IEnumerable<LabelledScene> mislabelled = radio
            .Record([-38], repeats: 2)
            .Select(scene => scene with { AnglesDeg = [38] });

        CnmModel model = CnmTrainer.Fit(array, [.. radio.Record(FiveBearings, repeats: 2), .. mislabelled], Untrained);

        Assert.Equal([10, 11], model.SavedAndLoaded().Calibration.LeftOut);
    }

    [Fact]
    public void A_receiver_that_restarts_with_new_phases_gets_a_warning_and_wider_bars()
    {
        var radio = new EchoingRadio(Ula8, phaseSpreadDeg: 180, seed: 1) { EchoAmplitude = 0.25 };
        var restarted = new EchoingRadio(Ula8, phaseSpreadDeg: 180, seed: 2) { EchoAmplitude = 0.25 };
        DoaEstimator estimator = CnmTrainer.Fit(Ula8, radio.Record(FiveBearings, repeats: 2), Untrained).Estimator();

        DoaEstimate before = estimator.Estimate(radio.Record([10], repeats: 1)[0].Snapshots, 1);
        DoaEstimate after = estimator.Estimate(restarted.Record([10], repeats: 1)[0].Snapshots, 1);

        Assert.Empty(before.Warnings);
        Assert.NotEmpty(after.Warnings);
        Assert.True(after.StdDeg[0] > 2 * before.StdDeg[0]);
    }

    [Fact]
    public void Among_echoes_the_likelihood_is_run_only_for_a_faint_source()
    {
        var radio = new EchoingRadio(Ula8, phaseSpreadDeg: 0, seed: 1) { EchoAmplitude = 0.4 };
        CnmModel model = CnmTrainer.Fit(
            Ula8,
            radio.Record(FiveBearings, repeats: 1),
            Untrained with
            {
                Recipe = Recipe.Paper,
            }
        );
        var likelihood = new CountingFinder();
        IDirectionFinder finder = HeldOutErrorBars.Around(likelihood, model.Estimator().Setup);
        var statistics = new SceneStatistics(Ula8.Sensors);
        var found = new FoundSource[1];

        finder.Find(statistics.Observe(PlaneWaves(Ula8, [10]).Samples.Span), found);
        Assert.Equal(0, likelihood.Calls);
        Assert.Equal(10, found[0].AngleDeg, 3.0);

        finder.Find(statistics.Observe(PlaneWaves(Ula8, [10], snrDb: -25).Samples.Span), found);
        Assert.Equal(1, likelihood.Calls);
        Assert.Equal(CountingFinder.StdDeg, found[0].StdDeg);
    }

    [Fact]
    public void Gains_from_a_narrow_sector_serve_the_usual_field_of_a_line()
    {
        var array = SensorArray.Linear(4);
        var radio = new EchoingRadio(array, phaseSpreadDeg: 180, seed: 4) { EchoAmplitude = 0.02 };
        CnmModel model = CnmTrainer.Fit(array, radio.Record([-10, -5, 0, 5, 10], repeats: 1), Untrained);

        LabelledScene[] outside = radio.Record([-55, 40], repeats: 1);

        Assert.InRange(model.Estimator().MeanErrorDeg(outside), 0, 1.5);
    }

    [Fact]
    public void The_margin_of_the_scan_neither_warns_of_aliasing_nor_takes_a_source()
    {
        // At this spacing 44° looks exactly like −47.2°, which lies in the margin.
        var array = SensorArray.Linear(4, spacingWavelengths: 0.7);
        var radio = new EchoingRadio(array, phaseSpreadDeg: 180, seed: 3) { EchoAmplitude = 0.02 };
        LabelledScene[] sweep = radio.Record(Enumerable.Range(0, 19).Select(i => (5.0 * i) - 45), repeats: 1);
        DoaEstimator estimator = CnmTrainer.Fit(array, sweep, Untrained).Estimator();

        foreach (LabelledScene scene in radio.Record([-44, -20, 5, 44], repeats: 1))
        {
            DoaEstimate estimate = estimator.Estimate(scene.Snapshots, 1);
            AssertAngles(scene.AnglesDeg, estimate.AnglesDeg, 0.6);
            Assert.Empty(estimate.Warnings);
        }
    }

    [SkippableFact]
    public void Bluetooth_locators_meet_their_targets_in_another_room()
    {
        // One capture of each placement keeps the test quick, and tells nearly as much as all.
        IEnumerable<LabelledScene> inPlane = LabelledFile
            .Read(Repository.Shared("data/bluetooth/train.npz"))
            .DistinctBy(scene => scene.AnglesDeg[0])
            .Select(scene => scene with { ElevationsDeg = null });

        // This recipe has no guide, whose weighing takes long on sixteen sensors.
        CnmModel model = CnmTrainer.Fit(Locator, inPlane, Untrained with { Recipe = Recipe.Paper });

        Assert.True(model.HeldOut is { UsesBeamformer: true, LikelihoodHolds: false });
        var result = Honesty.Of(model.Estimator(), LabelledFile.Read(Repository.Shared("data/bluetooth/test.npz")));
        Assert.InRange(result.MeanErrorDeg, 0, 7.6);
        result.AssertHonest();
    }

    [SkippableFact]
    public void Bluetooth_locators_meet_their_targets_on_the_sphere()
    {
        IEnumerable<LabelledScene> train = LabelledFile.Read(Repository.Shared("data/bluetooth/train.npz"));
        LabelledScene[] test = [.. LabelledFile.Read(Repository.Shared("data/bluetooth/test.npz"))];

        CnmModel model = CnmTrainer.Fit(Locator, train, Untrained).SavedAndLoaded();

        var bearings = Honesty.Of(model.Estimator(), test);
        Assert.InRange(model.OnSphere().MeanErrorOnSphereDeg(test), 0, 10);
        Assert.InRange(bearings.MeanErrorDeg, 0, 7.6);
        bearings.AssertHonest();
        Honesty.OfElevations(model.OnSphere(), test).AssertHonest();
    }

    [SkippableFact]
    public void A_measured_array_meets_its_targets()
    {
        IEnumerable<LabelledScene> sweep = LabelledFile.Read(Repository.Shared("data/talon/sweep.npz"));

        DoaEstimator estimator = CnmTrainer.Fit(Ula8, sweep, new TrainingOptions { Steps = 500 }).Estimator();

        foreach ((int sources, double targetDeg) in new[] { (1, 0.24), (2, 0.35), (3, 0.65) })
        {
            IEnumerable<LabelledScene> test = LabelledFile.Read(Repository.Shared($"data/talon/test-{sources}.npz"));
            Assert.InRange(estimator.MeanErrorDeg(test), 0, targetDeg);
        }
    }

    private sealed class CountingFinder : IDirectionFinder
    {
        public const double StdDeg = 30;

        public int Calls { get; private set; }

        public DoaWarnings Find(Observation scene, Span<FoundSource> found)
        {
            Calls++;
            found.Fill(new FoundSource(AngleDeg: 0, StdDeg));
            return DoaWarnings.None;
        }
    }
}

using Cnm.Models;
using Cnm.Neural;
using Cnm.Scoring;
using Cnm.Simulation;
using static Cnm.Testing.Scenes;

namespace Cnm.Tests;

public class ModelTests
{
    private static readonly byte[] Format1 = File.ReadAllBytes(Repository.PathOf("tests/formats/model-1.cnm"));

    [Fact]
    public void A_model_of_format_1_opens_whole()
    {
        var model = CnmModel.Load(new MemoryStream(Format1));

        // It was fitted to a line of four whose third channel is inverted.
        Snapshots scene = PlaneWaves(SensorArray.Linear(4), [23], gain: (m, _) => m == 2 ? -1 : 1);
        AssertAngles([23], new DoaEstimator(new() { Model = model }).Estimate(scene, 1).AnglesDeg, 0.2);
        Assert.Equal(("captures", Recipe.Fast, 3), (model.Info.Scenario, model.Info.Recipe, model.Info.Steps));
        Assert.Equal(Format1, ModelFile.Write(model));
    }

    [Fact]
    public void Any_damage_is_refused()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 600; trial++)
        {
            byte[] bytes = trial % 4 == 0 ? Format1[..random.Next(Format1.Length)] : [.. Format1];
            if (trial % 4 != 0)
                bytes[random.Next(trial % 4 == 1 ? bytes.Length : 2000)] ^= (byte)random.Next(1, 256);
            Assert.Throws<CnmInputException>(() => CnmModel.Load(new MemoryStream(bytes)));
        }
    }

    [Fact]
    public void A_newer_format_and_another_array_are_refused()
    {
        AssertRefused(
            "Upgrade", () => ModelFile.Read((SafeTensors.Parse(Format1, "cnm model", 1) with { Version = 2 }).ToBytes()));
        AssertRefused("is for the array ula:8", () =>
            _ = new DoaEstimator(new() { Model = CnmModel.Load("general"), Array = SensorArray.Linear(8, 0.4) }));
    }

    [Fact]
    public void Every_scenario_has_a_small_shipped_model_of_its_own_conditions()
    {
        Assert.Equal(Scenario.Names, CnmModel.ShippedNames);
        Assert.All(Scenario.Names, name =>
        {
            Assert.Equal((Scenario.Named(name).Training, Scenario.Named(name).Joint),
                (CnmModel.Load(name).Info.Training, CnmModel.Load(name).Info.Joint));
            Assert.InRange(ModelFile.Write(CnmModel.Load(name)).Length, 0, 2_000_000);
        });
    }

    [SkippableFact]
    public void Shipped_models_meet_every_target_with_error_bars_that_cover() =>
        Assert.All(File.ReadLines(Repository.Shared("reference/targets.csv")).Skip(1).Select(line => line.Split(','))
            .AsParallel().Select(cell =>
        {
            SceneScore[] scores = Score(cell[0], DoaMethod.Cnm, Scenario.Named(cell[0]).At(Convert.ToDouble(cell[1], Invariant)),
                cell[0] == "ofdm" ? 100 : 400);
            var errors = ErrorSummary.Of(scores.Select(score => score.ErrorDeg));
            return (cell[0], cell[1], Margin: Convert.ToDouble(cell[2], Invariant) + (2 * errors.StandardError) - errors.RmspeDeg,
                Coverage: scores.Average(score => score.Covered));
        }), point => Assert.True(point is { Margin: >= 0, Coverage: >= 0.85 }));

    [Theory]
    [InlineData("near-field-joint", DoaMethod.Cnm, 0.1)]
    [InlineData("near-field-joint", DoaMethod.CnmMusic, 0.1)]
    [InlineData("ofdm-joint", DoaMethod.Cnm, 0.03)]
    [InlineData("ofdm-joint", DoaMethod.CnmMusic, 0.03)]
    public void Joint_models_pair_ranges_and_carriers_with_their_angles(string name, DoaMethod method, double medianError)
    {
        Conditions conditions = name == "ofdm-joint"
            ? new() { SnrDb = 15, Carrier = new(0.2, 0.9) }
            : new() { SnrDb = 15, Range = new(5, 20) };

        Assert.InRange(
            Score(name, method, conditions, 101).Select(score => score.JointError).Order().ElementAt(50), 0, medianError);
    }

    [Theory]
    [InlineData(new[] { 76.0 }, 10, 200, 0.5)]
    [InlineData(new[] { -71.0, 20 }, 20, 200, 0.2)]
    [InlineData(new[] { 10.0, 11 }, 30, 200, 0.15)]
    [InlineData(new[] { -33.3, 41.7 }, 10, 100_000, 0.01)]
    [InlineData(new[] { -50.0, -33, -14, 2, 19, 37, 55 }, 30, 500, 0.1)]
    public void Outside_its_training_general_gives_what_the_classical_model_supports(
        double[] truth, double snrDb, int snapshots, double toleranceDeg)
    {
        DoaEstimate estimate =
            new DoaEstimator(new() { Array = Ula8 }).Estimate(PlaneWaves(Ula8, truth, snrDb, snapshots), truth.Length);

        AssertAngles(truth, estimate.AnglesDeg, toleranceDeg);
        Assert.Equal((DoaMethod.Cnm, 0), (estimate.Method, estimate.Warnings.Count));
    }

    [Fact]
    public void The_adaptive_scan_finds_the_peaks_of_the_whole_field()
    {
        CnmModel model = CnmModel.Load("imperfections");
        var (scan, form) = (new LearnedScan(new(model), ScanGrid.For(Ula8, model.Info.ScanView)), new QuadraticForm(8));
        var (generator, statistics, values) =
            (new SceneGenerator(model.BaseManifold, model.Info.Training, 1), new SceneStatistics(8), new double[528]);

        int same = Enumerable.Range(0, 300).Count(index =>
        {
            generator.Generate(index);
            scan.Condition(statistics.Observe(generator.Samples), 3);
            Classical.Spectra.Music(statistics.Eigen, 3, form);
            return Rmspe.Of(
                PeaksOf(() => scan.Evaluate(form, values)), PeaksOf(() => scan.EvaluateForPeaks(form, values))) < 1e-3;
        });

        Assert.InRange(same, 270, 300);

        double[] PeaksOf(Action evaluate)
        {
            var found = new FoundSource[3];
            evaluate();
            Peaks.Pick(scan.Grid, values, found, out _);
            return Array.ConvertAll(found, source => source.AngleDeg);
        }
    }

    [Fact]
    public void A_warm_estimator_allocates_nothing_through_its_span_API()
    {
        var simulator = new SceneSimulator(Ula8, new() { Imperfections = new(0, 1) }, 1);
        (Snapshots[] scenes, double[] angles, double[] stds) =
            ([.. Enumerable.Range(0, 20).Select(i => simulator.Simulate(i).Snapshots)], new double[3], new double[3]);
        Assert.All(Enum.GetValues<DoaMethod>().Except([DoaMethod.DaMusic, DoaMethod.GridCnn]), method =>
        {
            var estimator = new DoaEstimator(new() { Array = Ula8, Method = method });
            Assert.Equal(0, Enumerable.Range(0, 4).Min(_ =>
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                foreach (Snapshots scene in scenes)
                    estimator.Estimate(scene.Samples.Span, angles, stds);
                return GC.GetAllocatedBytesForCurrentThread() - before;
            }));
        });
    }

    private static IFormatProvider Invariant => System.Globalization.CultureInfo.InvariantCulture;

    private static SceneScore[] Score(string model, DoaMethod method, Conditions conditions, int count)
    {
        var (trials,
            scores) = (new MonteCarlo(new NominalManifold(Ula8), conditions, 11,
            [EstimatorSetup.From(new() { Model = CnmModel.Load(model), Method = method })]), new SceneScore[count]);
        for (int i = 0; i < count; i++)
            trials.Score(i, scores.AsSpan(i, 1));
        return scores;
    }
}

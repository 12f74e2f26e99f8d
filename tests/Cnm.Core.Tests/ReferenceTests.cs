using System.Globalization;
using Cnm.Estimation;
using Cnm.Geometry;
using Cnm.IO;
using Cnm.Scoring;
using MathNet.Numerics.LinearAlgebra;

namespace Cnm.Tests;

/// <summary>Against an independent NumPy implementation.</summary>
public class ReferenceTests
{
    private const int ScenesPerCell = 1500;
    private const int ReferenceScenes = 4000;

    // The table's standard errors are rounded to this.
    private const double TablePrecisionDeg = 1e-4;

    [SkippableTheory]
    [InlineData(DoaMethod.Music, "music")]
    [InlineData(DoaMethod.Mvdr, "mvdr")]
    [InlineData(DoaMethod.RootMusic, "root_music")]
    [InlineData(DoaMethod.SsMusic, "ss_music")]
    [InlineData(DoaMethod.Mle, "mle")]
    public void Classical_estimators_give_the_golden_angles(DoaMethod method, string variable)
    {
        using var golden = Capture.Open(Repository.Shared("reference/golden.npz"));
        var estimator = new DoaEstimator(OnThePapersScan(method));

        double[] found = [.. golden.Scenes.SelectMany(scene => estimator.Estimate(scene, 3).AnglesDeg)];

        IEnumerable<double> expected = Values(golden, variable).Chunk(3).SelectMany(row => row.Order());
        Assert.Equal(120, found.Length);
        Assert.All(expected.Zip(found), pair => Assert.Equal(pair.First, pair.Second, 0.05));
    }

    [SkippableFact]
    public void Bound_is_the_golden_one()
    {
        using var golden = Capture.Open(Repository.Shared("reference/golden.npz"));
        foreach ((double[] angles, double expected) in Values(golden, "angles_deg").Chunk(3).Zip(Values(golden, "crb")))
        {
            Matrix<Complex> steering = Matrices.Steering(Scenes.Ula8, angles);
            Matrix<Complex> slopes = steering.MapIndexed((m, d, a) => a * PhaseSlope(m, angles[d]));

            double boundDeg = CramerRaoBound.Of(steering, slopes, 10 * Matrices.Identity(3), 200);

            Assert.Equal(expected, boundDeg, 1e-3 * expected);
        }

        static Complex PhaseSlope(int m, double angleDeg) => new(0, -Math.PI * m * double.CosPi(angleDeg / 180));
    }

    [Theory]
    [InlineData("snr", -10, "music", 11.3179, 0.2210)]
    [InlineData("snr", -10, "mle", 5.2512, 0.1599)]
    [InlineData("snr", -10, "crb", 3.9215, 0.1043)]
    [InlineData("snr", 30, "root-music", 0.0156, 0.0005)]
    [InlineData("snr", 30, "mle", 0.0155, 0.0005)]
    [InlineData("snapshots", 10, "root-music", 2.6144, 0.1291)]
    [InlineData("colored-noise", 0.9, "mvdr", 2.4663, 0.1058)]
    [InlineData("sources", 5, "music", 6.0013, 0.1405)]
    [InlineData("separation", 5, "root-music", 0.2338, 0.0027)]
    [InlineData("separation", 5, "mvdr", 32.8857, 0.2670)]
    [InlineData("separation", 5, "crb", 0.2598, 0.0017)]
    [InlineData("correlated", 1, "ss-music", 3.4714, 0.1497)]
    [InlineData("imperfections", 1.5, "music", 11.2793, 0.2076)]
    [InlineData("imperfections", 1.5, "mle", 9.6981, 0.1725)]
    [InlineData("near-field", 17, "root-music", 10.3218, 0.0513)]
    [InlineData("ofdm", 0.5, "mle", 16.7992, 0.0851)]
    public void A_classical_method_has_the_reference_error(
        string scenario,
        double value,
        string method,
        double rmspeDeg,
        double standardError
    )
    {
        var cell = new Cell(Scenario.Named(scenario).At(value), method, ReferenceScenes, rmspeDeg, standardError);

        Assert.InRange(StandardErrorsOff(cell), -4, 4);
    }

    [SkippableFact]
    public void Every_cell_of_the_classical_table_is_reproduced_within_sampling_error()
    {
        string[] rows = [.. File.ReadLines(Repository.Shared("reference/classical.csv")).Skip(1)];

        double[] deviations = [.. rows.AsParallel().Select(row => StandardErrorsOff(Cell.Parse(row)))];

        Assert.InRange(deviations.Max(Math.Abs), 0, 4);
        Assert.InRange(Math.Sqrt(deviations.Average(z => z * z)), 0, 1.3);
    }

    private static EstimatorOptions OnThePapersScan(DoaMethod method) =>
        new EstimatorOptions
        {
            Array = Scenes.Ula8,
            Method = method,
            View = new AngleRange(-65, 65),
        };

    private static double StandardErrorsOff(Cell cell)
    {
        var trials = new MonteCarlo(
            new NominalManifold(Scenes.Ula8),
            cell.Conditions,
            seed: 1,
            [ScorerOf(cell.Method)]
        );
        var scores = new SceneScore[ScenesPerCell];
        for (int index = 0; index < scores.Length; index++)
            trials.Score(index, scores.AsSpan(index, 1));
        var ours = ErrorSummary.Of(scores.Select(score => score.ErrorDeg));

        // A few wild scenes make most of a mean, so a sample that lacks them understates its own error.
        double theirError = cell.StandardError + TablePrecisionDeg;
        double ourError = Math.Max(ours.StandardError, theirError * Math.Sqrt(cell.Scenes / ScenesPerCell));
        return (ours.RmspeDeg - cell.RmspeDeg) / double.Hypot(ourError, theirError);
    }

    private static ISceneScorer ScorerOf(string method)
    {
        if (method == Bound.Crb.Name())
            return new BoundScorer(Bound.Crb);
        return new MethodScorer(EstimatorSetup.From(OnThePapersScan(Names.Parse<DoaMethod>(method, "method"))));
    }

    private static IEnumerable<double> Values(Capture file, string name) =>
        file.Variables.Single(variable => variable.Name == name).ToArray().Select(z => z.Real);

    private sealed record Cell(
        Conditions Conditions,
        string Method,
        double Scenes,
        double RmspeDeg,
        double StandardError
    )
    {
        public static Cell Parse(string row)
        {
            string[] fields = row.Split(',');
            return new Cell(Scenario.Named(fields[0]).At(Number(1)), fields[2], Number(3), Number(4), Number(5));

            double Number(int column) => double.Parse(fields[column], CultureInfo.InvariantCulture);
        }
    }
}

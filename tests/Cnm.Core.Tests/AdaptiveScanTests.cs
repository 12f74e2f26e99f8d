using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Networks;
using Cnm.Signals;
using Cnm.Simulation;
using static Cnm.Testing.Scenes;

namespace Cnm.Tests;

public class AdaptiveScanTests
{
    private const int Scenes = 1000;

    [Theory]
    [InlineData("imperfections")]
    [InlineData("snr")]
    [InlineData("separation")]
    [InlineData("general")]
    public void The_adaptive_scan_finds_the_peaks_of_the_whole_field(string name) =>
        Assert.InRange(ScenesWithTheSamePeaks(CnmModel.Load(name)), 0.995 * Scenes, Scenes);

    [Fact]
    public void No_narrow_valley_of_the_papers_field_is_missed()
    {
        ModelInfo info = ModelInfo.For(Scenario.Named("imperfections"), Recipe.Paper, width: 16);
        var weights = Weights.Initial(info);

        // Large random outputs make a field with valleys anywhere.
        var random = new Random(1);
        foreach (ref float weight in weights["field.out.weight"].AsSpan())
            weight = 20 * (random.NextSingle() - 0.5f);
        var model = new CnmModel(info, weights, new NominalManifold(Ula8), new Fusion());

        Assert.Equal(Scenes, ScenesWithTheSamePeaks(model));
    }

    private static int ScenesWithTheSamePeaks(CnmModel model)
    {
        var scan = new LearnedScan(new LearnedManifold(model), ScanGrid.For(Ula8, model.Info.ScanView));
        var generator = new SceneGenerator(model.BaseManifold, model.Info.Training, 1);
        var statistics = new SceneStatistics(8);
        var form = new QuadraticForm(8);
        var values = new double[scan.Grid.PaddedCount];
        int same = 0;

        for (int index = 0; index < Scenes; index++)
        {
            generator.Generate(index);
            int sources = generator.Truth.SourceCount;
            scan.Condition(statistics.Observe(generator.Samples), sources);
            Spectra.Music(statistics.Eigen, sources, form);
            scan.Evaluate(form, values);
            double[] whole = PeaksOfValues();
            scan.EvaluateForPeaks(form, values);
            if (Rmspe.Of(whole, PeaksOfValues()) < 1e-3)
                same++;
        }

        return same;

        double[] PeaksOfValues()
        {
            var found = new FoundSource[generator.Truth.SourceCount];
            Peaks.Pick(scan.Grid, values, found, out _);
            return Array.ConvertAll(found, source => source.AngleDeg);
        }
    }
}

using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Networks;
using Cnm.Signals;
using Cnm.Simulation;
using static Cnm.Testing.Scenes;

namespace Cnm.Tests;

public class AdaptiveScanTests
{
    [Theory]
    [InlineData("imperfections")]
    [InlineData("snr")]
    [InlineData("separation")]
    [InlineData("general")]
    public void The_adaptive_scan_finds_the_peaks_of_the_whole_field(string name)
    {
        const int Scenes = 1000;
        CnmModel model = CnmModel.Load(name);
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

        Assert.InRange(same, 0.995 * Scenes, Scenes);

        double[] PeaksOfValues()
        {
            var found = new FoundSource[generator.Truth.SourceCount];
            Peaks.Pick(scan.Grid, values, found, out _);
            return Array.ConvertAll(found, source => source.AngleDeg);
        }
    }
}

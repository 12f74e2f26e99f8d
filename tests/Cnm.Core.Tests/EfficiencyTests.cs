using static Cnm.Testing.Scenes;

namespace Cnm.Tests;

/// <summary>Against the Cramér-Rao bound of one source on a line, which has a closed form.</summary>
public class EfficiencyTests
{
    [Theory]
    [InlineData(DoaMethod.Music)]
    [InlineData(DoaMethod.RootMusic)]
    [InlineData(DoaMethod.Mle)]
    [InlineData(DoaMethod.Likelihood)]
    [InlineData(DoaMethod.Cnm)]
    public void One_source_is_found_as_precisely_as_the_bound_allows(DoaMethod method)
    {
        const int Scenes = 1000;
        const int Sensors = 8;
        const int Snapshots = 100;
        const double SnrDb = 10;
        const double AngleDeg = 23.1;
        var estimator = new DoaEstimator(new EstimatorOptions { Array = Ula8, Method = method });

        var found = new double[1];
        double squares = 0;
        for (int seed = 0; seed < Scenes; seed++)
        {
            estimator.Estimate(PlaneWaves(Ula8, [AngleDeg], SnrDb, Snapshots, seed: seed).Samples.Span, found);
            squares += Math.Pow(found[0] - AngleDeg, 2);
        }

        double snr = Math.Pow(10, SnrDb / 10);
        double phaseVariance =
            6 * (1 + (1 / (Sensors * snr))) / (Snapshots * snr * Sensors * ((Sensors * Sensors) - 1));
        double boundDeg = double.RadiansToDegrees(Math.Sqrt(phaseVariance) / (Math.PI * double.CosPi(AngleDeg / 180)));

        // The root mean square of so many scenes is itself uncertain by 2%.
        Assert.InRange(Math.Sqrt(squares / Scenes) / boundDeg, 0.9, 1.1);
    }
}

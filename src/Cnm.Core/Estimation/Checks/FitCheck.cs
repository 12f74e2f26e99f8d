using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Estimation.Checks;

/// <summary>
/// Whether plane waves from some angles account for a scene. It judges the classical methods, which cannot tell for
/// themselves.
/// </summary>
internal sealed class FitCheck(IManifold manifold, DirectionGrid grid)
{
    // Array errors that leave more of the signals' power than this move a classical answer by degrees.
    private const double MaxUnexplainedShare = 0.08;
    private const double ChanceDeviations = 3;

    private readonly Band[] band = [new Band(IScan.Of(manifold, grid), 1, manifold.Array.Sensors)];
    private readonly AlternatingProjection projection = new(manifold, grid);

    public DoaWarnings Judge(SceneStatistics scene, ReadOnlySpan<FoundSource> found)
    {
        band[0].SetCovariance(scene.Eigen);
        double noisePower = scene.Eigen.Values.Skip(found.Length).Sum();
        double signalPower = scene.Sensors - noisePower;
        double residual = projection.Residual(band, found);
        double chance = ChanceDeviations / Math.Sqrt(scene.Snapshots);
        double allowed = (MaxUnexplainedShare * signalPower) + (noisePower * (1 + chance));
        if (residual > allowed && scene.Snapshots > found.Length)
            return DoaWarnings.Unexplained;

        // The best of many bearings explains somewhat more than one sensor's noise, even where there is no source.
        double noiseOfSensor = residual / (scene.Sensors - found.Length);
        double explainedByChance = noiseOfSensor * (1 + chance + (ChanceDeviations / scene.Snapshots));
        for (int d = 0; d < found.Length; d++)
        {
            double explained = projection.Residual(band, [.. found[..d], .. found[(d + 1)..]]) - residual;
            if (explained < explainedByChance)
                return DoaWarnings.UnsupportedAngle;
        }

        return DoaWarnings.None;
    }

    /// <summary>
    /// The power for each degree of freedom that the best plane waves leave over, in the samples' own units.
    /// </summary>
    public double Leftover(Observation scene, int sources)
    {
        var found = new FoundSource[sources];
        band[0].SetCovariance(scene.Statistics.Eigen);
        projection.Find(band, found);
        double perSensor = projection.Residual(band, found) / (scene.Statistics.Sensors - sources);
        return perSensor / (scene.UnitScale * scene.UnitScale);
    }
}

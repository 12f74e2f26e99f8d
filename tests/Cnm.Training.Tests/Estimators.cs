namespace Cnm.Training.Tests;

internal static class Estimators
{
    public static DoaEstimator Estimator(this CnmModel model, DoaMethod? method = null, bool calibrated = false) =>
        new(
            new EstimatorOptions
            {
                Model = model,
                Method = method,
                Calibrated = calibrated,
            }
        );

    public static DoaEstimator OnSphere(this CnmModel model, DoaMethod? method = null) =>
        new(
            new EstimatorOptions
            {
                Model = model,
                Method = method,
                Elevation = true,
            }
        );

    public static CnmModel SavedAndLoaded(this CnmModel model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        stream.Position = 0;
        return CnmModel.Load(stream);
    }

    /// <summary>The mean RMSPE, with the number of sources given.</summary>
    public static double MeanErrorDeg(this DoaEstimator estimator, IEnumerable<LabelledScene> scenes) =>
        scenes.Average(scene =>
        {
            DoaEstimate estimate = estimator.Estimate(scene.Snapshots, scene.AnglesDeg.Count);
            return Rmspe.Of([.. estimate.AnglesDeg], [.. scene.AnglesDeg]);
        });

    /// <summary>The same as angles on the sphere.</summary>
    public static double MeanErrorOnSphereDeg(this DoaEstimator estimator, IEnumerable<LabelledScene> scenes) =>
        scenes.Average(scene =>
        {
            DoaEstimate found = estimator.Estimate(scene.Snapshots, scene.AnglesDeg.Count);
            return Rmspe.OnSphere(
                [.. found.AnglesDeg],
                [.. found.ElevationsDeg],
                [.. scene.AnglesDeg],
                [.. scene.ElevationsDeg]
            );
        });

    public static IEnumerable<LabelledScene> First(this SceneSimulator simulator, int count) =>
        Enumerable.Range(0, count).Select(index => simulator.Simulate(index));
}

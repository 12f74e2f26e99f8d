using Cnm.Geometry;

namespace Cnm.Estimation;

/// <summary>Which part of the sphere an estimator scans, and why it cannot where it cannot.</summary>
internal static class ElevationScan
{
    // The most steering vector entries of a scan that was asked for (256 MB), and of one that only guards the bearings.
    private const double MaxEntries = 1 << 24;
    private const double MaxEntriesUnasked = 1 << 20;

    /// <summary>The grid, or null if the sources are taken to lie in the x-y plane.</summary>
    /// <exception cref="CnmInputException">Elevation was asked for, and cannot be given.</exception>
    public static SphereGrid? GridOf(EstimatorSetup setup)
    {
        string? obstacle = Obstacle(setup);
        if (obstacle is not null && IsAlwaysScanned(setup))
            throw new CnmInputException(obstacle);
        return obstacle is null ? SphereGrid.For(setup.Array, SkyOf(setup)) : null;
    }

    /// <summary>
    /// Whether every method seeks its sources all over the sphere: because elevation was asked for, or because the
    /// model or the fitted response that it scans was made for sources out of the plane.
    /// </summary>
    public static bool IsAlwaysScanned(EstimatorSetup setup)
    {
        bool usesSphereModel = setup.Method.IsCnm() && setup.Model!.Info.IsOverSphere;
        bool scansSphereFit = setup.Manifold is HarmonicManifold && setup.Method.ScansSphere();
        return setup.ReportsElevation || usesSphereModel || scansSphereFit;
    }

    private static Sky SkyOf(EstimatorSetup setup) => Sky.Of(setup.Array, setup.Reach.View);

    private static string? Obstacle(EstimatorSetup setup)
    {
        SensorArray array = setup.Array;
        if (!array.TellsElevation)
        {
            return $"The array {array} is a line, which cannot tell elevation: it sees only the angle to its own axis. "
                + "Leave elevation out, or use an array that spans a plane.";
        }

        if (!setup.Method.ScansSphere() || !setup.Signals.IsToldByCovariance)
        {
            return $"{setup.Method.Name()} does not estimate elevation here. "
                + "Use likelihood, mle, music, mvdr or bartlett, or a model that was trained with elevations.";
        }

        if (setup.Method.ReadsField() && !setup.Model!.Info.IsOverSphere)
        {
            return $"{setup.Method.Name()} scans the model's field, which was trained in the plane. "
                + "Train a model with elevations, or use cnm, likelihood or music.";
        }

        if (setup.Manifold is SplineManifold)
        {
            return "The model was fitted to labels with no elevations, so it knows the array only where they lay. "
                + "Fit it to labels with elevations, or estimate with no model.";
        }

        double entries = SphereGrid.CountFor(array, SkyOf(setup)) * array.Sensors;
        if (entries > (IsAlwaysScanned(setup) ? MaxEntries : MaxEntriesUnasked))
        {
            return $"The beam of the array is too narrow for a scan of all elevations over {setup.Reach.View}. "
                + "Narrow the view to the bearings at which sources can be.";
        }

        return null;
    }
}

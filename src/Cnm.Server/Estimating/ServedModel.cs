using Cnm.ML;
using Cnm.Serving.Pool;
using Microsoft.Extensions.ML;

namespace Cnm.Server.Estimating;

/// <summary>The model that the server follows, and the pool of engines that run it.</summary>
internal sealed class ServedModel(
    PredictionEnginePool<SceneRow, ElevationPrediction> pool,
    PollingModelLoader loader,
    ServerOptions options
)
{
    public LoadedModel Current => loader.Current;

    /// <summary>Whether the user named it. If not, each array gets its own default method.</summary>
    public bool WasChosen => options.Model is not null;

    /// <summary>Whether answers have elevations unless a request says otherwise.</summary>
    public bool GivesElevation => options.Elevation || Current.Directions.EstimatorOptions.Elevation;

    /// <summary>Compiles the estimator's code, so that the first request does not wait for it.</summary>
    public void WarmUp()
    {
        SensorArray array = Current.Directions.Estimator.Array;
        var simulator = new SceneSimulator(array, new Conditions { Sources = 1 }, seed: 1);
        pool.Predict(SceneRow.Of(simulator.Simulate(0)));
    }

    /// <exception cref="CnmInputException">The scene cannot be used.</exception>
    public DoaEstimate Estimate(Snapshots scene, int? sources)
    {
        ElevationPrediction row = pool.Predict(SceneRow.Of(scene, sources ?? 0));
        if (row.AnglesError.Length > 0)
            throw new CnmInputException(row.AnglesError);

        DoaMethod method = Names.Parse<DoaMethod>(row.AnglesMethod, "method");
        string[] warnings = row.AnglesWarning.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        bool hasElevation = Current.Directions.EstimatorOptions.Elevation;
        return new DoaEstimate(method, Widen(row.Angles) ?? [], warnings)
        {
            StdDeg = Widen(row.AnglesStd),
            ElevationsDeg = hasElevation ? Widen(row.AnglesElevation) ?? [] : null,
            ElevationStdDeg = hasElevation ? Widen(row.AnglesElevationStd) : null,
            Ranges = Widen(row.AnglesRange),
            Carriers = Widen(row.AnglesCarrier),
        };
    }

    // A column that does not apply is empty or NaN.
    private static double[]? Widen(float[] values) => values.All(float.IsNaN) ? null : Array.ConvertAll(values, Widen);

    // Going by decimal keeps 0.1f from being printed as 0.10000000149011612. It cannot hold every number.
    private static double Widen(float value) => Math.Abs(value) < (float)long.MaxValue ? (double)(decimal)value : value;
}

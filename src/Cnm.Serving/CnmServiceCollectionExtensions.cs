using Cnm.ML;
using Cnm.Serving.Pool;
using Microsoft.Extensions.Logging;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Prediction engines for ASP.NET Core, other hosts, and plain service collections.</summary>
public static class CnmServiceCollectionExtensions
{
    /// <summary>
    /// Adds a <c>PredictionEnginePool&lt;SceneRow, DirectionsPrediction&gt;</c>. A changed file is picked up within a
    /// second by every engine at once, until the services are disposed; no host is needed. A damaged file is logged,
    /// and the old model goes on serving. A row's Sources, if not zero, overrule a saved count.
    /// </summary>
    /// <param name="services">The services.</param>
    /// <param name="model">An ML.NET zip, a .cnm file, or a shipped model's name.</param>
    /// <exception cref="Cnm.CnmInputException">The model is missing or damaged.</exception>
    public static IServiceCollection AddCnmPredictionEnginePool(this IServiceCollection services, string model) =>
        Add<SceneRow, DirectionsPrediction>(services, model, loaded => loaded.ForSceneRows());

    /// <summary>
    /// The same with elevations, in a <c>PredictionEnginePool&lt;SceneRow, ElevationPrediction&gt;</c>.
    /// </summary>
    /// <exception cref="Cnm.CnmInputException">
    /// The model is missing or damaged, or cannot tell elevation.
    /// </exception>
    public static IServiceCollection AddCnmElevationEnginePool(this IServiceCollection services, string model) =>
        services.AddSceneRowPool(model, addsElevation: true);

    /// <summary>
    /// The same for rows and predictions of the application's own, with a zip's whole pipeline just as it was saved.
    /// </summary>
    /// <exception cref="Cnm.CnmInputException">
    /// The model is missing or damaged, or does not suit the two types.
    /// </exception>
    public static IServiceCollection AddCnmPredictionEnginePool<TRow, TPrediction>(
        this IServiceCollection services,
        string model
    )
        where TRow : class
        where TPrediction : class, new() => Add<TRow, TPrediction>(services, model, loaded => loaded.Pipeline.Whole);

    /// <summary>A pool whose predictions have elevations if they are added, or if a zip was saved with them.</summary>
    internal static IServiceCollection AddSceneRowPool(
        this IServiceCollection services,
        string model,
        bool addsElevation
    ) => Add<SceneRow, ElevationPrediction>(services, model, loaded => loaded.ForSceneRows(), addsElevation);

    private static IServiceCollection Add<TRow, TPrediction>(
        IServiceCollection services,
        string model,
        Func<LoadedModel, ITransformer> choose,
        bool addsElevation = false
    )
        where TRow : class
        where TPrediction : class, new()
    {
        var loader = new PollingModelLoader(model, Prepare, addsElevation);
        services.AddLogging();
        services.AddPredictionEnginePool<TRow, TPrediction>();
        services.AddSingleton(loader);

        // The watcher starts when the pool first asks for its options, and stops when the provider disposes of it.
        // Its key keeps the watchers of several pools apart.
        services.AddKeyedSingleton(loader, (provider, _) =>
            new ModelWatcher(loader, provider.GetRequiredService<ILogger<ModelWatcher>>())
        );
        services
            .AddOptions<PredictionEnginePoolOptions<TRow, TPrediction>>()
            .Configure<IServiceProvider>(
                (options, provider) =>
                {
                    provider.GetRequiredKeyedService<ModelWatcher>(loader);
                    options.ModelLoader = loader;
                }
            );
        return services;

        // Making an engine shows whether the pipeline suits the two types, before it replaces one that does.
        ITransformer Prepare(LoadedModel loaded)
        {
            ITransformer pipeline = choose(loaded);
            new MLContext().Model.CreatePredictionEngine<TRow, TPrediction>(pipeline).Dispose();
            return pipeline;
        }
    }
}

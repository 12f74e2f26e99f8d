using Cnm.ML.Rows;
using Cnm.ML.Saving;

namespace Cnm.ML;

/// <summary>
/// Adds each row's directions of arrival. A bad row gets NaN angles and a reason, and the others go on.
/// </summary>
public sealed class DirectionsTransformer : ITransformer
{
    internal DirectionsTransformer(EstimatorOptions estimator, DirectionsOptions options)
    {
        EstimatorOptions = estimator;
        Estimator = new DoaEstimator(estimator);
        Options = options;
        if (options.Sources is { } sources)
            Estimator.Setup.CheckSources(sources);
        if (options.LatentColumnName is not null && Estimator.Model?.LatentSize is null or 0)
            throw new CnmInputException(
                "Only a CNM has a latent vector. Give a model of recipe fast or paper, or leave the latent column out."
            );
        if (options.SignalsColumnName is not null)
            Separator = new SourceSeparator(Estimator);
    }

    /// <summary>The estimator behind it, with its model and its scan.</summary>
    public DoaEstimator Estimator { get; }

    /// <summary>Its columns.</summary>
    public DirectionsOptions Options { get; }

    /// <inheritdoc/>
    public bool IsRowToRowMapper => true;

    internal EstimatorOptions EstimatorOptions { get; }

    /// <summary>Null unless there is a column of signals.</summary>
    internal SourceSeparator? Separator { get; }

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => GetRowToRowMapper(inputSchema).OutputSchema;

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => new DirectionsMapper(this, inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input) => new DirectionsView(new DirectionsMapper(this, input.Schema), input);

    /// <summary>The same method and model with other columns, or another number of sources.</summary>
    public DirectionsTransformer With(DirectionsOptions options) => new(EstimatorOptions, options);

    void ICanSaveModel.Save(ModelSaveContext ctx) => MLNetInternals.Save(ctx, SavedSettings.Of(this), Estimator.Model);
}

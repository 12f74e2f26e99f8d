using Cnm.ML.Rows;

namespace Cnm.ML;

/// <summary>
/// A classical method or a trained model as a stage of a pipeline. Its Fit only checks the columns.
/// </summary>
public sealed class DirectionsEstimator : IEstimator<DirectionsTransformer>
{
    private readonly DirectionsTransformer transformer;

    internal DirectionsEstimator(DirectionsTransformer transformer) => this.transformer = transformer;

    /// <inheritdoc/>
    public DirectionsTransformer Fit(IDataView input)
    {
        transformer.GetOutputSchema(input.Schema);
        return transformer;
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) =>
        OutputColumn.ShapeAfter(inputSchema, transformer.Options, transformer.EstimatorOptions.Elevation);
}

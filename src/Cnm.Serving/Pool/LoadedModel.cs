using Cnm.IO;
using Cnm.ML;
using Cnm.ML.Saving;
using Microsoft.ML.Data;

namespace Cnm.Serving.Pool;

/// <summary>One version of a model file.</summary>
/// <param name="Pipeline">All that it holds.</param>
/// <param name="Sha256">The file's digest.</param>
internal sealed record LoadedModel(SavedPipeline Pipeline, string Sha256)
{
    public DateTimeOffset LoadedAt { get; } = DateTimeOffset.UtcNow;

    public DirectionsTransformer Directions { get; private init; } = Pipeline.Directions;

    public static LoadedModel From(byte[] content, string sha256)
    {
        using var stream = new MemoryStream(content);
        if (ZipSignature.Starts(content))
            return new LoadedModel(SavedPipeline.Load(stream), sha256);

        var options = new EstimatorOptions { Model = CnmModel.Load(stream) };
        var directions = new DirectionsTransformer(options, new DirectionsOptions());
        return new LoadedModel(new SavedPipeline(directions, input: null), sha256);
    }

    /// <summary>The same model, with directions that have elevations whatever was saved.</summary>
    /// <exception cref="CnmInputException">Its array or its method cannot tell them.</exception>
    public LoadedModel WithElevation()
    {
        EstimatorOptions options = Directions.EstimatorOptions with { Elevation = true };
        return this with { Directions = new DirectionsTransformer(options, Directions.Options) };
    }

    /// <summary>
    /// The pipeline up to its directions, with the column names of <see cref="SceneRow"/> and
    /// <see cref="DirectionsPrediction"/>.
    /// </summary>
    public ITransformer ForSceneRows()
    {
        var columns = new DirectionsOptions
        {
            SourcesColumnName = nameof(SceneRow.Sources),
            UsualSources = Directions.Options.Sources,
        };
        if (!Pipeline.ChangesSamples)
            return Directions.With(columns);

        DirectionsTransformer last = Directions.With(
            columns with
            {
                InputColumnName = Directions.Options.InputColumnName,
            }
        );
        return new TransformerChain<ITransformer>([.. Pipeline.EarlierStages, last]);
    }
}

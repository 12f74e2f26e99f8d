using Cnm.Estimation;
using Cnm.Geometry;
using Cnm.ML.Rows;
using Cnm.Training;
using Microsoft.ML;

namespace Cnm.ML;

/// <summary>Trains a model in Fit: on the rows' snapshots and labels, or on a simulated scenario.</summary>
public sealed class CnmEstimator : IEstimator<DirectionsTransformer>
{
    private readonly SensorArray array;
    private readonly Scenario? scenario;
    private readonly Options options;

    internal CnmEstimator(SensorArray array, Scenario? scenario, Options options)
    {
        this.array = array;
        this.scenario = scenario;
        this.options = options;
        options.Training.Validate();
        scenario?.Validate();
        if (HasElevation && !array.TellsElevation)
            throw new CnmInputException(
                $"The array {array} is a line, which cannot tell elevation. Leave the elevations out."
            );
        if (options.Columns.Sources is { } sources)
            SourceCount.Check(sources, array.Sensors, most: array.Sensors - 1);
    }

    private bool HasElevation =>
        scenario is null ? options.ElevationLabelColumnName is not null : scenario.Training.Elevation is not null;

    /// <inheritdoc/>
    public DirectionsTransformer Fit(IDataView input)
    {
        // What the transformer would refuse is refused before minutes of training.
        var sceneColumns = new SceneColumns(input.Schema, options.Columns.InputColumnName, array);
        options.Columns.Validate();
        if (options.Columns.SourcesColumnName is { } sources)
            InputColumns.SourceCount(input.Schema, sources);

        CnmModel model;
        if (scenario is null)
        {
            List<LabelledScene> scenes = ReadRows(input, sceneColumns);
            model = CnmTrainer.Fit(array, scenes, options.Training, options.Progress, options.Cancellation);
        }
        else
        {
            model = CnmTrainer.Train(scenario, options.Training, options.Progress, options.Cancellation);
        }

        return new DirectionsTransformer(
            new EstimatorOptions { Model = model, Elevation = HasElevation },
            options.Columns
        );
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        if (scenario is null)
            InputColumns.CheckNumbers(inputSchema, options.LabelColumnName, mustBeVector: false);
        if (scenario is null && options.ElevationLabelColumnName is { } elevations)
            InputColumns.CheckNumbers(inputSchema, elevations, mustBeVector: false);
        return OutputColumn.ShapeAfter(inputSchema, options.Columns, HasElevation);
    }

    private List<LabelledScene> ReadRows(IDataView input, SceneColumns sceneColumns)
    {
        DataViewSchema.Column labels = InputColumns.Numbers(input.Schema, options.LabelColumnName, mustBeVector: false);
        DataViewSchema.Column? elevations = options.ElevationLabelColumnName is { } name
            ? InputColumns.Numbers(input.Schema, name, mustBeVector: false)
            : null;
        using DataViewRowCursor cursor = input.GetRowCursor([.. sceneColumns.All, labels, elevations ?? labels]);
        var reader = new SceneReader(cursor, sceneColumns);
        var labelReader = new LabelReader(cursor, labels, elevations, array);

        var scenes = new List<LabelledScene>();
        while (cursor.MoveNext())
        {
            try
            {
                // The reader reuses its memory.
                var copy = new Snapshots(array.Sensors, reader.Read().Samples.ToArray());
                Direction[] truth = labelReader.Read();
                double[] anglesDeg = Array.ConvertAll(truth, label => label.BearingDeg);
                double[]? elevationsDeg = HasElevation ? Array.ConvertAll(truth, label => label.ElevationDeg) : null;
                scenes.Add(new LabelledScene(copy, anglesDeg) { ElevationsDeg = elevationsDeg });
            }
            catch (CnmInputException e)
            {
                throw new CnmInputException($"Row {scenes.Count}: {e.Message}", e);
            }
        }

        return scenes;
    }

    /// <summary>Every setting of the estimator.</summary>
    public sealed record Options
    {
        /// <summary>What the trained transformer reads and adds.</summary>
        public DirectionsOptions Columns { get; init; } = new();

        /// <summary>
        /// The true bearings in degrees: a number, or a vector that NaN may pad. A simulated scenario needs none.
        /// </summary>
        public string LabelColumnName { get; init; } = "Label";

        /// <summary>
        /// If set, the true elevations in degrees, in the order of the bearings. The array is then fitted over the
        /// sphere, and the transformer gives elevations. A scenario with elevations does the same.
        /// </summary>
        public string? ElevationLabelColumnName { get; init; }

        /// <summary>The recipe, the budget and the seed.</summary>
        public TrainingOptions Training { get; init; } = new();

        /// <summary>Hears of the run about twice a second.</summary>
        public IProgress<TrainingProgress>? Progress { get; init; }

        /// <summary>Stops Fit.</summary>
        public CancellationToken Cancellation { get; init; }
    }
}

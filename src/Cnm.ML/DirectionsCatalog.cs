using Cnm;
using Cnm.IO;
using Cnm.ML;
using Cnm.ML.Evaluation;
using Cnm.ML.Rows;

namespace Microsoft.ML;

/// <summary>Direction-of-arrival estimation in ML.NET's catalogs.</summary>
public static class DirectionsCatalog
{
    /// <summary>Estimates directions with a classical method or a trained model.</summary>
    /// <param name="catalog">The transforms.</param>
    /// <param name="outputColumnName">Receives the bearings.</param>
    /// <param name="inputColumnName">The snapshots; see <see cref="DirectionsOptions.InputColumnName"/>.</param>
    /// <param name="estimator">The method, the array and the model.</param>
    /// <param name="sources">How many sources every row has; null to count them.</param>
    /// <exception cref="CnmInputException">The method, the array and the model do not go together.</exception>
    public static DirectionsEstimator EstimateDirections(
        this TransformsCatalog catalog,
        string outputColumnName,
        string inputColumnName,
        EstimatorOptions estimator,
        int? sources = null
    )
    {
        var options = new DirectionsOptions
        {
            OutputColumnName = outputColumnName,
            InputColumnName = inputColumnName,
            Sources = sources,
        };
        return catalog.EstimateDirections(estimator, options);
    }

    /// <summary>Estimates directions with a classical method or a trained model, with any columns.</summary>
    /// <exception cref="CnmInputException">The method, the array and the model do not go together.</exception>
    public static DirectionsEstimator EstimateDirections(
        this TransformsCatalog catalog,
        EstimatorOptions estimator,
        DirectionsOptions options
    ) => new(new DirectionsTransformer(estimator, options));

    /// <summary>
    /// Scores estimated angles against true ones. Either column is a number or a vector, which NaN may pad.
    /// </summary>
    /// <exception cref="CnmInputException">A column is missing or of another type, or a row has no label.</exception>
    public static DirectionsMetrics EvaluateDirections(
        this RegressionCatalog catalog,
        IDataView data,
        string labelColumnName = "Label",
        string scoreColumnName = "Angles"
    ) => DirectionsEvaluator.Evaluate(data, labelColumnName, elevationLabelColumnName: null, scoreColumnName);

    /// <summary>Scores bearings and elevations together, each error being an angle on the sphere.</summary>
    /// <param name="catalog">The regression tasks.</param>
    /// <param name="data">The rows, with their labels and their estimates.</param>
    /// <param name="labelColumnName">The true bearings.</param>
    /// <param name="elevationLabelColumnName">The true elevations, in the same order.</param>
    /// <param name="scoreColumnName">The estimated bearings. The same name with Elevation has their elevations.</param>
    /// <exception cref="CnmInputException">
    /// A column is missing or of another type, a row has no label, or a label lies behind a flat array.
    /// </exception>
    public static DirectionsMetrics EvaluateDirectionsOnSphere(
        this RegressionCatalog catalog,
        IDataView data,
        string labelColumnName = "Label",
        string elevationLabelColumnName = "ElevationLabel",
        string scoreColumnName = "Angles"
    ) => DirectionsEvaluator.Evaluate(data, labelColumnName, elevationLabelColumnName, scoreColumnName);

    /// <summary>Fits a pipeline once for each fold, without that fold's rows, and scores its angles on them.</summary>
    /// <param name="catalog">The regression tasks.</param>
    /// <param name="data">The labelled rows.</param>
    /// <param name="estimator">The pipeline.</param>
    /// <param name="numberOfFolds">How many folds; at least two.</param>
    /// <param name="labelColumnName">The true bearings.</param>
    /// <param name="samplingKeyColumnName">
    /// A column of any type whose equal values keep rows in one fold. Captures of one placement share their echoes, so
    /// a split between them flatters the model. The label column holds out whole bearings.
    /// </param>
    /// <param name="scoreColumnName">The bearings that the pipeline finds.</param>
    /// <param name="seed">Chooses how the groups are dealt to the folds.</param>
    /// <param name="elevationLabelColumnName">The true elevations, to score on the sphere.</param>
    /// <exception cref="CnmInputException">A column is missing, or there are fewer groups than folds.</exception>
    public static IReadOnlyList<DirectionsFold> CrossValidateDirections(
        this RegressionCatalog catalog,
        IDataView data,
        IEstimator<ITransformer> estimator,
        int numberOfFolds = 5,
        string labelColumnName = "Label",
        string? samplingKeyColumnName = null,
        string scoreColumnName = "Angles",
        int seed = 0,
        string? elevationLabelColumnName = null
    )
    {
        int[] foldOfRow = Folds.Deal(data, numberOfFolds, samplingKeyColumnName, seed);
        return [.. Enumerable.Range(0, numberOfFolds).Select(Run)];

        DirectionsFold Run(int fold)
        {
            var training = new RowSubset(data, [.. foldOfRow.Select(rowsFold => rowsFold != fold)]);
            var heldOut = new RowSubset(data, [.. foldOfRow.Select(rowsFold => rowsFold == fold)]);
            ITransformer model = estimator.Fit(training);
            IDataView scored = model.Transform(heldOut);
            DirectionsMetrics metrics = DirectionsEvaluator.Evaluate(
                scored,
                labelColumnName,
                elevationLabelColumnName,
                scoreColumnName
            );
            return new DirectionsFold(fold, model, scored, metrics);
        }
    }

    /// <summary>A capture file's scenes as <see cref="SceneRow"/>s, read anew by each cursor.</summary>
    /// <param name="catalog">The data operations.</param>
    /// <param name="path">The file.</param>
    /// <param name="options">
    /// What the file does not say for itself, and what to select from it: channels, a band and a reference.
    /// </param>
    /// <param name="onWarning">Hears what had to be assumed or left out. Without it, such a file is refused.</param>
    /// <exception cref="CnmInputException">
    /// The file is missing, damaged or ambiguous, or holds audio or covariances.
    /// </exception>
    public static IDataView LoadFromCapture(
        this DataOperationsCatalog catalog,
        string path,
        CaptureOptions? options = null,
        Action<string>? onWarning = null
    ) => new CaptureRows(path, options ?? new CaptureOptions(), onWarning).Load(catalog);

    /// <summary>
    /// Labelled scenes as <see cref="SceneRow"/>s: an .npz or .mat with X and angles_deg, or a list of file,angles_deg.
    /// Any elevations_deg become <see cref="SceneRow.ElevationLabel"/>.
    /// </summary>
    /// <exception cref="CnmInputException">
    /// A file is missing, damaged or ambiguous, or the labels do not match.
    /// </exception>
    public static IDataView LoadFromLabelledCaptures(
        this DataOperationsCatalog catalog,
        string path,
        CaptureOptions? options = null,
        Action<string>? onWarning = null
    ) => new CaptureRows(path, options ?? new CaptureOptions(), onWarning).LoadLabelled(catalog);
}

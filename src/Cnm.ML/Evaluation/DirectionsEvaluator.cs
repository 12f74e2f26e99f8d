using Cnm.Geometry;
using Cnm.ML.Rows;
using Cnm.Scoring;

namespace Cnm.ML.Evaluation;

/// <summary>Scores columns of angles against labels: on the circle, or with elevations on the sphere.</summary>
internal static class DirectionsEvaluator
{
    // The mean error of a guess: on the circle and on the sphere alike, and in elevation alone half of that.
    private static readonly SphereError FailedRow = new(AngleDeg: 90, BearingDeg: 90, ElevationDeg: 45);

    public static DirectionsMetrics Evaluate(
        IDataView data,
        string labelColumnName,
        string? elevationLabelColumnName,
        string scoreColumnName
    )
    {
        DataViewSchema.Column labels = Numbers(labelColumnName);
        DataViewSchema.Column scores = Numbers(scoreColumnName);
        DataViewSchema.Column? elevationLabels = null;
        DataViewSchema.Column? elevations = null;
        if (elevationLabelColumnName is not null)
        {
            elevationLabels = Numbers(elevationLabelColumnName);
            elevations = Numbers($"{scoreColumnName}{OutputKind.Elevation}");
        }

        DataViewSchema.Column?[] columns = [labels, scores, elevationLabels, elevations];
        using DataViewRowCursor cursor = data.GetRowCursor(columns.OfType<DataViewSchema.Column>());
        var labelReader = new LabelReader(cursor, labels, elevationLabels, OutputColumn.ArrayOf(elevations));
        Func<double[]> readScores = RowReaders.Numbers(cursor, scores);
        Func<double[]>? readElevations = elevations is { } column ? RowReaders.Numbers(cursor, column) : null;

        var errors = new List<SphereError>();
        long miscounted = 0;
        long failed = 0;
        while (cursor.MoveNext())
        {
            Direction[] truth = Labels(labelReader, cursor.Position, labelColumnName);
            Direction[] found = Found(readScores(), readElevations?.Invoke());
            errors.Add(ErrorOf(found, truth));
            if (found.Length == 0)
                failed++;
            else if (found.Length != truth.Length)
                miscounted++;
        }

        return new DirectionsMetrics(ErrorSummary.Of(errors.Select(error => error.AngleDeg)), miscounted, failed)
        {
            BearingErrors = elevations is null ? null : ErrorSummary.Of(errors.Select(error => error.BearingDeg)),
            ElevationErrors = elevations is null ? null : ErrorSummary.Of(errors.Select(error => error.ElevationDeg)),
        };

        DataViewSchema.Column Numbers(string name) => InputColumns.Numbers(data.Schema, name, mustBeVector: false);
    }

    private static Direction[] Labels(LabelReader reader, long row, string columnName)
    {
        Direction[] truth = IO.Formats.Guard($"Row {row}", reader.Read);
        if (truth.Length == 0 || !truth.All(IsFinite))
            throw new CnmInputException(
                $"Row {row} has no usable label in '{columnName}'. Give every row its true angles."
            );
        return truth;
    }

    private static Direction[] Found(double[] bearingsDeg, double[]? elevationsDeg)
    {
        IEnumerable<Direction> directions = elevationsDeg is null
            ? bearingsDeg.Select(bearingDeg => new Direction(bearingDeg))
            : bearingsDeg.Zip(elevationsDeg, (bearingDeg, elevationDeg) => new Direction(bearingDeg, elevationDeg));
        return [.. directions.Where(IsFinite)];
    }

    private static bool IsFinite(Direction direction) =>
        double.IsFinite(direction.BearingDeg) && double.IsFinite(direction.ElevationDeg);

    private static SphereError ErrorOf(Direction[] found, Direction[] truth)
    {
        if (found.Length == 0)
            return FailedRow;

        Direction[] scored = found.Length == truth.Length ? found : Array.ConvertAll(truth, NearestTo);
        Rmspe.CheckCounts(scored.Length, truth.Length);
        return SphereError.Of(scored, truth, partners: new int[truth.Length]);

        Direction NearestTo(Direction label) => found.MinBy(label.AngleToDeg);
    }
}

using Cnm.Geometry;
using Cnm.IO;

namespace Cnm.ML.Rows;

/// <summary>Reads the true directions of a cursor's current row.</summary>
/// <param name="row">The cursor.</param>
/// <param name="bearings">The true bearings, which NaN may pad.</param>
/// <param name="elevations">The true elevations, or null if every label is taken to lie in the plane.</param>
/// <param name="array">The array, if it is known.</param>
internal sealed class LabelReader(
    DataViewRow row,
    DataViewSchema.Column bearings,
    DataViewSchema.Column? elevations,
    SensorArray? array
)
{
    private readonly Func<double[]> readBearings = RowReaders.Numbers(row, bearings);
    private readonly Func<double[]>? readElevations = elevations is { } column ? RowReaders.Numbers(row, column) : null;

    /// <exception cref="CnmInputException">An elevation is missing, or is one that the array never reports.</exception>
    public Direction[] Read()
    {
        double[] bearingsDeg = readBearings();
        double[]? elevationsDeg = readElevations?.Invoke();
        var directions = new List<Direction>();
        for (int d = 0; d < bearingsDeg.Length; d++)
        {
            if (double.IsNaN(bearingsDeg[d]))
                continue;

            directions.Add(
                elevationsDeg is null ? new Direction(bearingsDeg[d]) : Raised(bearingsDeg[d], elevationsDeg, d)
            );
        }

        return [.. directions];
    }

    private Direction Raised(double bearingDeg, double[] elevationsDeg, int d)
    {
        string name = elevations!.Value.Name;
        if (d >= elevationsDeg.Length || !(Math.Abs(elevationsDeg[d]) <= 90))
            throw new CnmInputException(
                $"'{name}' needs an elevation within ±90° for each bearing in '{bearings.Name}'."
            );

        var direction = new Direction(bearingDeg, elevationsDeg[d]);
        if (array is not null && ElevationLabels.IsBehind(array, direction))
            throw new CnmInputException(
                $"A label in '{name}' lies behind the flat array, which cannot tell it from its mirror image and "
                    + "reports its +z side. Label the mirror image."
            );
        return direction;
    }
}

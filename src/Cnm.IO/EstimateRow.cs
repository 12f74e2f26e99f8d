namespace Cnm.IO;

/// <summary>
/// One scene's result, as the command prints it and the server answers it. What does not apply is null.
/// </summary>
internal static class EstimateRow
{
    /// <param name="file">The capture's name.</param>
    /// <param name="scene">The scene's place in it.</param>
    /// <param name="seconds">When the scene begins, if that is known.</param>
    /// <param name="estimate">The result.</param>
    /// <param name="fileWarnings">The capture's own warnings.</param>
    /// <param name="explain">Whether the row has a field for the explanation even where there is none.</param>
    /// <param name="elevation">Whether it has fields for elevations even where there are none.</param>
    public static (string Name, object? Value)[] Of(
        string file,
        long scene,
        double? seconds,
        DoaEstimate estimate,
        IReadOnlyList<string> fileWarnings,
        bool explain = false,
        bool elevation = false
    )
    {
        string[] warnings = [.. fileWarnings, .. estimate.Warnings];
        (string, object?)[] elevations = [];
        if (elevation || estimate.ElevationsDeg is not null)
            elevations = [("elevations_deg", estimate.ElevationsDeg), ("elevation_std_deg", estimate.ElevationStdDeg)];

        (string, object?)[] row =
        [
            ("file", file),
            ("scene", scene),
            ("time_s", seconds),
            ("method", estimate.Method.Name()),
            ("angles_deg", estimate.AnglesDeg),
            ("std_deg", estimate.StdDeg),
            .. elevations,
            ("ranges", estimate.Ranges),
            ("carriers", estimate.Carriers),
            ("warnings", warnings),
        ];
        return explain || estimate.Explanation is not null ? [.. row, ("explanation", estimate.Explanation)] : row;
    }

    public static (string Name, object? Value)[] Of(DoaExplanation explanation) =>
        [
            ("cleaning", explanation.Cleaning),
            ("effects", explanation.Effects.Select(Of)),
            ("rivals", explanation.Rivals.Select(Of)),
            ("search", explanation.Search),
        ];

    private static (string Name, object? Value)[] Of(FittedEffect effect) =>
        [("name", effect.Name), ("size", effect.Size), ("unit", effect.Unit)];

    private static (string Name, object? Value)[] Of(RivalFit rival) =>
        [("effects", rival.Effects), ("angles_deg", rival.AnglesDeg), ("probability", rival.Probability)];
}

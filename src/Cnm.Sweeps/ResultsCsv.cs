using System.Globalization;
using Cnm.IO;
using Cnm.IO.Text;
using Cnm.Sweeps.Results;
using Cnm.Sweeps.Work;

namespace Cnm.Sweeps;

/// <summary>A sweep's CSV files. They hold no timings, so equal runs give equal files.</summary>
internal static class ResultsCsv
{
    public const string FileName = "results.csv";
    public const string DifferencesFileName = "differences.csv";

    // Scripts count the columns, so new ones go at the end.
    private const string FirstColumns = "scenario,value,method,scenes,rmspe_deg,standard_error,median_deg,p99_deg";
    private const string Header = FirstColumns + ",coverage,joint_error,note,resolved,seeds,seed_spread_deg";
    private const string SphereHeader = Header + ",bearing_rmspe_deg,elevation_rmspe_deg";
    private const string DifferencesHeader = "scenario,value,method,versus,difference_deg,low_deg,high_deg";

    public static string Write(IEnumerable<SweepRow> rows, bool hasElevations = false) =>
        hasElevations ? Lines(SphereHeader, rows.Select(SphereCellsOf)) : Lines(Header, rows.Select(CellsOf));

    public static string Write(IEnumerable<PairedDifference> pairs) => Lines(DifferencesHeader, pairs.Select(CellsOf));

    /// <summary>The finished cells of a file.</summary>
    public static List<SweepRow> Read(string path)
    {
        TextRow[] lines = [.. CsvRecords.Read(new StringReader(TextFile.Read(path)), ',')];
        string[] columns = FirstColumns.Split(',');
        if (lines.Length == 0 || !lines[0].Cells.Take(columns.Length).SequenceEqual(columns))
            throw new CnmInputException(
                $"{path} is not a sweep's results. Give the folder that 'cnm sweep run' wrote."
            );

        var rows = new List<SweepRow>();
        foreach (TextRow line in lines.Skip(1))
        {
            long scenes = (long)Number(line, "scenes");
            if (scenes == 0)
                continue;

            var errors = new ErrorSummary(
                scenes,
                Number(line, "rmspe_deg"),
                Number(line, "standard_error"),
                Number(line, "median_deg"),
                Number(line, "p99_deg")
            );
            string name = Cell(line, "method");
            var row = new SweepRow(Cell(line, "scenario"), Number(line, "value"), SweepMethod.Find(name)?.Estimator);
            rows.Add(row.Named(name) with { Errors = errors });
        }

        return rows;

        string Cell(TextRow line, string column) => line.Cell(Array.IndexOf(columns, column));

        double Number(TextRow line, string column) =>
            double.TryParse(Cell(line, column), CultureInfo.InvariantCulture, out double value)
                ? value
                : throw new CnmInputException(
                    $"{path}, line {line.Line}: Its {column} is not a number. "
                        + "Write the file again with 'cnm sweep report'."
                );
    }

    private static string Lines(string header, IEnumerable<string[]> rows) =>
        header + "\n" + string.Concat(rows.Select(cells => string.Join(',', cells) + "\n"));

    private static string[] CellsOf(SweepRow row) =>
        [
            CsvText.Escape(row.Scenario),
            row.Value.ToString(CultureInfo.InvariantCulture),
            CsvText.Escape(row.MethodName),
            Text(row.Errors?.Scenes ?? 0),
            Text(row.Errors?.RmspeDeg),
            Text(row.Errors?.StandardError),
            Text(row.Errors?.MedianDeg),
            Text(row.Errors?.P99Deg),
            Text(row.Coverage),
            Text(row.JointError),
            CsvText.Escape(row.Note ?? ""),
            Text(row.Resolved),
            Text(row.Seeds),
            Text(row.SeedSpreadDeg),
        ];

    private static string[] SphereCellsOf(SweepRow row) =>
        [.. CellsOf(row), Text(row.BearingRmspeDeg), Text(row.ElevationRmspeDeg)];

    private static string[] CellsOf(PairedDifference pair) =>
        [
            CsvText.Escape(pair.Scenario),
            pair.Value.ToString(CultureInfo.InvariantCulture),
            CsvText.Escape(pair.Method),
            CsvText.Escape(pair.Versus),
            Text(pair.DifferenceDeg),
            Text(pair.DifferenceDeg - pair.MarginDeg),
            Text(pair.DifferenceDeg + pair.MarginDeg),
        ];

    private static string Text(double? value) => value?.ToString("0.######", CultureInfo.InvariantCulture) ?? "";
}

using System.Globalization;
using Cnm.Reports;
using Cnm.Sweeps.Work;

namespace Cnm.Sweeps.Results;

/// <summary>The tables of one sweep, as text that any format can lay out.</summary>
internal sealed class SweepTables(Experiment experiment, SweepResults results)
{
    private const string Empty = "-";
    private const int SignificantDigits = 3;
    private const int MaxDecimals = 6;

    public string Name => experiment.Scenario.Name;

    public SweepRow[] Rows { get; } = [.. results.Rows.Where(row => row.Scenario == experiment.Scenario.Name)];

    private string Unit => experiment.IsOnSphere ? "degrees on the sphere" : "degrees";

    /// <summary>The mean RMSPE alone, for a terminal.</summary>
    public ReportTable Brief() =>
        ByPoint($"mean RMSPE in {Unit} over {experiment.Scenes} scenes", row => ErrorCell(row, withErrors: false));

    /// <summary>The errors, and where they apply the share of scenes resolved and the paired differences.</summary>
    public IEnumerable<ReportTable> All()
    {
        yield return ByPoint(ErrorCaption(), row => ErrorCell(row, withErrors: true));

        if (experiment.IsOnSphere)
            yield return ByPoint("The mean RMSPE in degrees of the bearings / of the elevations.", PartsCell);

        if (Rows.Any(row => row.Resolved is not null))
            yield return ByPoint(
                "The share of scenes resolved: every source has an estimate nearer than half the least separation.",
                row => row.Resolved is null ? Empty : FormattableString.Invariant($"{100 * row.Resolved:0.0}%")
            );

        PairedDifference[] differences = [.. results.Differences.Where(pair => pair.Scenario == Name)];
        if (differences.Length > 0)
            yield return Differences(differences);
    }

    private static string ErrorCell(SweepRow row, bool withErrors)
    {
        if (row.Errors is not { } errors)
            return Empty;

        string format = FormatFor(errors.RmspeDeg);
        string cell = Text(errors.RmspeDeg, format);
        if (withErrors)
            cell += $" ± {Text(errors.StandardError, format)}";
        if (row.SeedSpreadDeg is { } spread)
            cell += $" (sd {Text(spread, format)})";
        return cell;
    }

    private static string PartsCell(SweepRow row)
    {
        if (row is not { BearingRmspeDeg: { } bearingDeg, ElevationRmspeDeg: { } elevationDeg })
            return Empty;
        return $"{Text(bearingDeg, FormatFor(bearingDeg))} / {Text(elevationDeg, FormatFor(elevationDeg))}";
    }

    private static string DifferenceCell(PairedDifference? pair)
    {
        if (pair is null)
            return Empty;

        string format = FormatFor(Math.Max(Math.Abs(pair.DifferenceDeg), pair.MarginDeg ?? 0));
        string cell = Text(pair.DifferenceDeg, format);
        if (pair.MarginDeg is { } margin)
            cell += $" [{Text(pair.DifferenceDeg - margin, format)}, {Text(pair.DifferenceDeg + margin, format)}]";
        return cell;
    }

    private static string FormatFor(double size)
    {
        int leadingPlace = size > 0 ? (int)Math.Floor(Math.Log10(size)) : -MaxDecimals;
        return $"F{Math.Clamp(SignificantDigits - 1 - leadingPlace, 1, MaxDecimals)}";
    }

    private static string Text(double value, string? format = null) =>
        value.ToString(format, CultureInfo.InvariantCulture);

    private string ErrorCaption()
    {
        string scenes = experiment.Data is { } data
            ? $"{experiment.Scenes} captures in {data.GroupSizes.Count} groups"
            : $"{experiment.Scenes} scenes a point";
        string caption = $"Mean RMSPE in {Unit} ± its standard error, {scenes} on {experiment.Scenario.Array}.";
        if (experiment.Methods.Any(choice => choice.FoldModelKeys is not null))
            caption += $" Fits are cross-validated over {experiment.Data!.Folds} folds.";
        if (Rows.Any(row => row.Seeds > 1))
            caption += " sd is the standard deviation over training seeds.";
        return caption;
    }

    private string PointName(double value) => experiment.Data is null ? Text(value) : "all";

    private string PointsHeading() => experiment.Data is null ? experiment.Scenario.Varied ?? "value" : "captures";

    // A row for each point, and a column for each method.
    private ReportTable ByPoint(string caption, Func<SweepRow, string> cellOf)
    {
        string[] methods = [.. Rows.Select(row => row.MethodName).Distinct()];
        var lines = new List<string[]>();
        foreach (SweepRow[] point in Rows.Chunk(methods.Length))
            lines.Add([PointName(point[0].Value), .. point.Select(cellOf)]);
        return new ReportTable(caption, [PointsHeading(), .. methods], lines);
    }

    // A row for each pair, and a column for each point.
    private ReportTable Differences(PairedDifference[] differences)
    {
        IReadOnlyList<double> values = experiment.Scenario.Values;
        var lines = new List<string[]>();
        foreach (IGrouping<string, PairedDifference> pair in differences.GroupBy(NameOf))
        {
            Dictionary<double, PairedDifference> byValue = pair.ToDictionary(difference => difference.Value);
            lines.Add([pair.Key, .. values.Select(value => DifferenceCell(byValue.GetValueOrDefault(value)))]);
        }

        return new ReportTable(
            "Paired differences of the mean RMSPE in degrees, with 95% intervals. Below zero, the first is better.",
            [PointsHeading(), .. values.Select(PointName)],
            lines
        );

        static string NameOf(PairedDifference pair) => $"{pair.Method} − {pair.Versus}";
    }
}

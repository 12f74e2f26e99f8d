using Cnm.Reports;
using Cnm.Sweeps.Results;
using Cnm.Sweeps.Work;

namespace Cnm.Sweeps;

/// <summary>What a sweep has made.</summary>
public sealed class SweepResults
{
    internal SweepResults(
        SweepSpec spec,
        IReadOnlyList<SweepRow> rows,
        IReadOnlyList<PairedDifference> differences,
        IReadOnlyDictionary<string, CnmModel> models
    )
    {
        Spec = spec;
        Rows = rows;
        Differences = differences;
        Models = models;
    }

    /// <summary>Every cell, in the plan's order.</summary>
    public IReadOnlyList<SweepRow> Rows { get; }

    /// <summary>
    /// The models that it trained, by their sweep's name. A baseline's has its recipe appended, and one of several has
    /// its settings, seed and fold, as in <c>snr.width-32.seed-2</c>.
    /// </summary>
    public IReadOnlyDictionary<string, CnmModel> Models { get; }

    internal IReadOnlyList<PairedDifference> Differences { get; }

    internal SweepSpec Spec { get; }

    /// <summary>
    /// Writes results.csv, differences.csv, report.html, tables.md, tables.tex, plots/ and models/ into a folder, each
    /// file atomically.
    /// </summary>
    public void Save(string folder) => ReportFiles.Write(this, folder);

    /// <summary>A curve for each method, without the cells that a logarithmic scale cannot show.</summary>
    internal static ErrorCurve[] CurvesOf(IEnumerable<SweepRow> rows)
    {
        var curves = new List<ErrorCurve>();
        IEnumerable<SweepRow> shown = rows.Where(row => row.Errors?.RmspeDeg > 0);
        foreach (IGrouping<string, SweepRow> method in shown.GroupBy(row => row.MethodName))
        {
            SweepRow[] cells = [.. method.OrderBy(row => row.Value)];
            ErrorPoint[] points = Array.ConvertAll(cells, PointOf);
            curves.Add(new ErrorCurve(cells[0].Method, points) { Label = cells[0].Label });
        }

        return [.. curves];

        static ErrorPoint PointOf(SweepRow row) => new(row.Value, row.Errors!.RmspeDeg, row.Errors.StandardError);
    }

    /// <summary>The plan's sweeps, but for those that only train.</summary>
    internal bool HasElevations() => ScoredExperiments().Any(experiment => experiment.IsOnSphere);

    internal IEnumerable<Experiment> ScoredExperiments() =>
        Spec.Experiments.Where(experiment => experiment.Methods.Count > 0);
}

using System.Text;
using Cnm.Reports;
using Cnm.Sweeps.Work;

namespace Cnm.Sweeps.Results;

/// <summary>Writes a sweep's output folder, each file atomically.</summary>
internal static class ReportFiles
{
    public const string PageName = "report.html";

    private const int PlotWidth = 860;
    private const int PlotHeight = 440;

    public static void Write(SweepResults results, string folder)
    {
        WriteText(folder, ResultsCsv.FileName, ResultsCsv.Write(results.Rows, results.HasElevations()));
        WriteText(folder, ResultsCsv.DifferencesFileName, ResultsCsv.Write(results.Differences));
        foreach ((string name, CnmModel model) in results.Models)
            model.Save(Path.Combine(folder, "models", $"{name}.cnm"));

        var sweeps = new List<SweepTables>();
        var sections = new List<ReportSection>();
        foreach (Experiment experiment in results.ScoredExperiments())
        {
            var tables = new SweepTables(experiment, results);
            byte[] png = WritePlot(experiment, tables.Rows, folder);
            string[] notes = [.. tables.Rows.Select(row => row.Note).OfType<string>().Distinct()];
            sweeps.Add(tables);
            sections.Add(new ReportSection(tables.Name, png, [.. tables.All()], notes));
        }

        WriteText(folder, MarkdownTables.FileName, MarkdownTables.Write(sweeps));
        WriteText(folder, LatexTables.FileName, LatexTables.Write(sweeps));

        SweepSpec spec = results.Spec;
        string about = FormattableString.Invariant($"Seed {spec.Seed}, Cnm {spec.Release}, sweep {spec.Id}.");
        WriteText(folder, PageName, HtmlReport.Write(spec.Title ?? "Sweep report", about, sections, spec.PlanText));
    }

    private static byte[] WritePlot(Experiment experiment, SweepRow[] rows, string folder)
    {
        Scenario scenario = experiment.Scenario;
        ScottPlot.Plot plot = ErrorPlots.Single(scenario.Name, scenario.Varied, SweepResults.CurvesOf(rows));
        using var figure = new Figure(plot, PlotWidth, PlotHeight);

        string stem = Path.Combine(folder, "plots", experiment.FileName);
        byte[] png = figure.ToPng();
        AtomicFile.Write($"{stem}.png", png);
        figure.Save($"{stem}.svg");
        return png;
    }

    private static void WriteText(string folder, string name, string text) =>
        AtomicFile.Write(Path.Combine(folder, name), Encoding.UTF8.GetBytes(text));
}

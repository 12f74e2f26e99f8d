using Cnm.Cli.Output;
using Cnm.Reports;
using Cnm.Sweeps;
using Cnm.Sweeps.Results;
using Cnm.Sweeps.Work;

namespace Cnm.Cli.Sweeps;

/// <summary>Saves and prints a sweep's results.</summary>
internal static class SweepOutput
{
    public static void Deliver(SweepResults results, string folder, ResultWriter writer)
    {
        results.Save(folder);
        if (writer is TableWriter)
            PrintTables(results);
        else
            PrintRows(results, writer);
        writer.Flush();

        string table = Path.Combine(folder, ResultsCsv.FileName);
        string page = Path.Combine(folder, ReportFiles.PageName);
        Messages.Progress($"Wrote {table} and {page}.");
    }

    private static void PrintRows(SweepResults results, ResultWriter writer)
    {
        bool hasElevations = results.HasElevations();
        foreach (SweepRow row in results.Rows)
        {
            (string, object?)[] parts = [];
            if (hasElevations)
                parts = [("bearing_rmspe_deg", row.BearingRmspeDeg), ("elevation_rmspe_deg", row.ElevationRmspeDeg)];

            writer.Write([
                ("scenario", row.Scenario),
                ("value", row.Value),
                ("method", row.MethodName),
                ("scenes", row.Errors?.Scenes ?? 0),
                ("rmspe_deg", row.Errors?.RmspeDeg),
                ("standard_error", row.Errors?.StandardError),
                ("median_deg", row.Errors?.MedianDeg),
                ("p99_deg", row.Errors?.P99Deg),
                ("coverage", row.Coverage),
                ("joint_error", row.JointError),
                ("note", row.Note),
                ("resolved", row.Resolved),
                ("seeds", row.Seeds),
                ("seed_spread_deg", row.SeedSpreadDeg),
                .. parts,
            ]);
        }
    }

    private static void PrintTables(SweepResults results)
    {
        foreach (Experiment experiment in results.ScoredExperiments())
        {
            ReportTable table = new SweepTables(experiment, results).Brief();
            string[][] lines = [table.Heading, .. table.Rows];
            int[] widths = [.. table.Heading.Select((_, column) => lines.Max(cells => cells[column].Length))];

            Console.WriteLine(Messages.Printable($"{experiment.Scenario.Name}: {table.Caption}"));
            foreach (string[] cells in lines)
            {
                IEnumerable<string> padded = cells.Select((cell, column) => cell.PadLeft(widths[column]));
                Console.WriteLine(Messages.Printable(string.Join("  ", padded)));
            }

            Console.WriteLine();
        }
    }
}

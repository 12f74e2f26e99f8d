using Cnm.Scoring;
using ScottPlot;

namespace Cnm.Reports.Figures;

/// <summary>The RMSPE of every method in every scenario, three panels to a row.</summary>
internal static class OverviewFigure
{
    private const int Columns = 3;
    private const int PanelWidth = 420;
    private const int PanelHeight = 320;

    // The legend wraps its entries itself. With the longest of their names, this many fit in a row.
    private const int LegendColumns = 6;
    private const int LegendRowHeight = 22;
    private const int LegendMargin = 20;

    public static PaperFigure Draw(IReadOnlyList<(string Scenario, string? Condition, ErrorCurve[] Curves)> panels)
    {
        int height = (panels.Count + Columns - 1) / Columns * PanelHeight;
        Plot legend = Legend([.. panels.SelectMany(panel => panel.Curves)]);
        int legendHeight = HeightOf(legend);
        var figure = new Figure(Columns * PanelWidth, height + legendHeight);
        var rows = new List<object[]>();
        for (int i = 0; i < panels.Count; i++)
        {
            (string scenario, string? condition, ErrorCurve[] curves) = panels[i];

            // A title that only repeats the axis is left out.
            Plot plot = ErrorPlots.Panel(scenario == condition ? null : scenario, condition, curves);

            // A user's network or one model of a grid is styled panel by panel, so the shared legend cannot show it.
            if (curves.Any(curve => curve.Label is not null && !curve.IsBound))
                plot.ShowLegend();
            figure.Add(plot, i % Columns * PanelWidth, i / Columns * PanelHeight, PanelWidth, PanelHeight);
            foreach (ErrorCurve curve in curves)
            {
                string name = curve.Label ?? curve.Method?.Name() ?? Bound.Crb.Name();
                foreach ((double value, double rmspeDeg, double standardError) in curve.Points)
                    rows.Add([scenario, value, name, rmspeDeg, standardError]);
            }
        }

        figure.Add(legend, 0, height, Columns * PanelWidth, legendHeight);
        return new PaperFigure("6-overview", figure, "scenario,value,method,rmspe_deg,standard_error", rows);
    }

    private static int HeightOf(Plot legend)
    {
        int rows = (legend.Legend.GetItems().Length + LegendColumns - 1) / LegendColumns;
        return (rows * LegendRowHeight) + LegendMargin;
    }

    private static Plot Legend(ErrorCurve[] curves)
    {
        IEnumerable<DoaMethod?> methods = curves
            .Where(curve => curve.Label is null)
            .Select(curve => curve.Method)
            .Distinct()
            .OrderBy(method => (int?)method ?? int.MaxValue);
        Plot legend = ErrorPlots.Legend(methods);

        IEnumerable<string> bounds = curves.Where(curve => curve.IsBound).Select(curve => curve.Label).OfType<string>();
        double[] outOfSight = [-1];
        foreach (string bound in bounds.Distinct())
            MethodStyle.Named(bound).Draw(legend, outOfSight, outOfSight);
        return legend;
    }
}

using Cnm.Scoring;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace Cnm.Reports;

/// <summary>A mean RMSPE and its standard error at one value of a condition.</summary>
internal readonly record struct ErrorPoint(double Value, double RmspeDeg, double StandardError);

/// <summary>One method's errors. With neither a method nor a label, it is the Cramér-Rao bound.</summary>
internal sealed record ErrorCurve(DoaMethod? Method, ErrorPoint[] Points)
{
    /// <summary>
    /// The name, where the method does not give it: another bound, a network, or one model of a grid.
    /// </summary>
    public string? Label { get; init; }

    public bool IsBound => Method is null && (Label is null || Names.All<Bound>().Contains(Label));
}

/// <summary>RMSPE against a condition, on a logarithmic scale.</summary>
internal static class ErrorPlots
{
    // The room around the curves: a share of the values' range, and decades below and above.
    private const double SideMargin = 0.04;
    private const double BottomMargin = 0.15;
    private const double TopMargin = 0.12;

    // A bar that reaches zero would be endless on this scale, so it ends a decade below its mean.
    private const double LowestBarFraction = 0.1;
    private const float BarWidth = 1.2f;

    // Curves with no style of their own take these in turn. No two of the first thirty look alike.
    private static readonly string[] SpareColors = ["#EE3377", "#33BBEE", "#EE7733", "#009988", "#CC3311", "#004488"];
    private static readonly MarkerShape[] SpareMarkers =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledSquare,
        MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledTriangleDown,
    ];

    public static Plot Single(string title, string? condition, IReadOnlyList<ErrorCurve> curves)
    {
        Plot plot = Panel(title, condition, curves);
        plot.ShowLegend(Edge.Right);
        return plot;
    }

    /// <summary>The plot without its legend.</summary>
    public static Plot Panel(string? title, string? condition, IReadOnlyList<ErrorCurve> curves)
    {
        Plot plot = Plots.Create(AxisLabel(condition), "RMSPE (°)", title);
        plot.HideLegend();

        List<ErrorCurve> unstyled = [.. curves.Where(curve => curve.Label is not null && !curve.IsBound)];
        foreach (ErrorCurve curve in curves)
            Draw(plot, curve, StyleOf(curve, unstyled.IndexOf(curve)));

        SetLimits(plot, [.. curves.SelectMany(curve => curve.Points).DefaultIfEmpty(new ErrorPoint(0, 1, 0))]);
        if (condition == "sources")
            plot.Axes.Bottom.TickGenerator = new NumericFixedInterval(1);
        return plot;
    }

    /// <summary>A legend on its own, for panels to share.</summary>
    public static Plot Legend(IEnumerable<DoaMethod?> methods)
    {
        double[] outOfSight = [-9];
        Plot plot = Plots.Create("", "");
        foreach (DoaMethod? method in methods)
            MethodStyle.Of(method).Draw(plot, outOfSight, outOfSight, markers: true);

        plot.Axes.SetLimits(0, 1, 0, 1);
        plot.Axes.Frameless();
        plot.HideGrid();
        plot.ShowLegend(Alignment.MiddleCenter, Orientation.Horizontal).OutlineColor = Colors.Transparent;
        return plot;
    }

    private static MethodStyle StyleOf(ErrorCurve curve, int spare)
    {
        if (curve.Label is null)
            return MethodStyle.Of(curve.Method);
        if (curve.IsBound)
            return MethodStyle.Named(curve.Label);

        var color = Color.FromHex(SpareColors[spare % SpareColors.Length]);
        return new MethodStyle(curve.Label, color, SpareMarkers[spare % SpareMarkers.Length], LinePattern.Solid);
    }

    private static void Draw(Plot plot, ErrorCurve curve, MethodStyle style)
    {
        if (!curve.IsBound)
        {
            foreach (ErrorPoint point in curve.Points)
                DrawErrorBar(plot, point, style.Color);
        }

        double[] values = Array.ConvertAll(curve.Points, point => point.Value);
        double[] logErrors = Array.ConvertAll(curve.Points, point => Math.Log10(point.RmspeDeg));
        Scatter line = style.Draw(plot, values, logErrors, markers: true);

        // A bound has no marker, and one point makes no line.
        if (curve.IsBound && curve.Points.Length == 1)
            line.MarkerShape = MarkerShape.HorizontalBar;
    }

    private static void DrawErrorBar(Plot plot, ErrorPoint point, Color color)
    {
        double bottom = Math.Max(point.RmspeDeg - point.StandardError, LowestBarFraction * point.RmspeDeg);
        double top = point.RmspeDeg + point.StandardError;
        LinePlot bar = plot.Add.Line(point.Value, Math.Log10(bottom), point.Value, Math.Log10(top));
        bar.LineColor = color;
        bar.LineWidth = BarWidth;
    }

    private static void SetLimits(Plot plot, ErrorPoint[] points)
    {
        double first = points.Min(point => point.Value);
        double last = points.Max(point => point.Value);
        double margin = last > first ? SideMargin * (last - first) : 1;
        plot.Axes.SetLimitsX(first - margin, last + margin);

        double lowest = points.Min(point => point.RmspeDeg);
        double highest = points.Max(point => point.RmspeDeg + point.StandardError);
        plot.UseLogScale(Math.Log10(lowest) - BottomMargin, Math.Log10(highest) + TopMargin);
    }

    private static string AxisLabel(string? condition) =>
        condition switch
        {
            "snr" => "SNR per source (dB)",
            "snapshots" => "Snapshots T",
            "colored-noise" => "Noise correlation c",
            "sources" => "Sources D",
            "separation" => "Separation (°)",
            "correlated" => "Source correlation",
            "imperfections" => "Severity of imperfections ρ",
            "near-field" => "Range (half-wavelengths)",
            "ofdm" => "OFDM carrier f/fc",
            "power-spread" => "Spread of source powers (dB)",
            "elevation" => "Elevation (°)",
            _ => condition ?? "",
        };
}

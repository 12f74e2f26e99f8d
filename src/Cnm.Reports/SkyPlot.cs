using Cnm.Estimation;
using Cnm.Geometry;
using ScottPlot;
using ScottPlot.Panels;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace Cnm.Reports;

/// <summary>A scene's spectrum over bearing and elevation, with the sources that were found.</summary>
internal static class SkyPlot
{
    // The colours span at least and at most so many decibels, so that neither ripple nor one null takes them all.
    private const double MinDepthDb = 3;
    private const double MaxDepthDb = 50;

    // Keeps a mark that lies at the end of the scan off the frame.
    private const double MarginDeg = 3;

    // The legend stands in this share of the height, above the map.
    private const double LegendRoom = 0.16;

    // An axis longer than this has a tick every 30°. A shorter one finds its own.
    private const double WideDeg = 80;
    private const double TickDeg = 30;

    public static Plot Of(SkyMap sky, DoaEstimate estimate, string legend, string? title)
    {
        Plot plot = Plots.Create("Bearing (°)", "Elevation (°)", title);
        var bearings = new Interval(sky.BearingsDeg[0], sky.BearingsDeg[^1]);
        var elevations = new Interval(sky.ElevationsDeg[0], sky.ElevationsDeg[^1]);
        DrawMap(plot, sky, bearings, elevations);

        Coordinates[] marks = [.. estimate.AnglesDeg.Zip(estimate.ElevationsDeg!, OnMap)];
        if (marks.Length > 0)
        {
            // A ring leaves the peak inside it to be seen.
            Scatter rings = plot.Add.ScatterPoints(marks, Color.FromHex("#FF3B1F"));
            rings.MarkerShape = MarkerShape.OpenCircle;
            rings.MarkerSize = 16;
            rings.MarkerLineWidth = 2;
            rings.LegendText = legend;
        }

        double[] across = [bearings.Min, bearings.Max, .. marks.Select(mark => mark.X)];
        double[] up = [elevations.Min, elevations.Max, .. marks.Select(mark => mark.Y)];
        double top = up.Max() + MarginDeg + (LegendRoom * (up.Max() - up.Min()));
        plot.Axes.SetLimits(across.Min() - MarginDeg, across.Max() + MarginDeg, up.Min() - MarginDeg, top);
        SetTicks(plot.Axes.Bottom, across.Min() - MarginDeg, across.Max() + MarginDeg);
        SetTicks(plot.Axes.Left, up.Min(), up.Max());
        plot.HideGrid();
        plot.ShowLegend(Alignment.UpperCenter, Orientation.Horizontal);
        return plot;

        Coordinates OnMap(double bearingDeg, double elevationDeg) =>
            new(bearings.Middle + Bearing.WrapDeg(bearingDeg - bearings.Middle), elevationDeg);
    }

    private static void DrawMap(Plot plot, SkyMap sky, Interval bearings, Interval elevations)
    {
        var decibels = new double[sky.ElevationsDeg.Count, sky.BearingsDeg.Count];
        for (int row = 0; row < sky.ElevationsDeg.Count; row++)
        {
            for (int column = 0; column < sky.BearingsDeg.Count; column++)
                decibels[row, column] = sky.Decibels[row][column];
        }

        double lowestDb = sky.Decibels.SelectMany(row => row).Where(double.IsFinite).DefaultIfEmpty().Min();
        Heatmap map = plot.Add.Heatmap(decibels);
        map.FlipVertically = true;
        map.Colormap = new ScottPlot.Colormaps.Viridis();
        map.ManualRange = new ScottPlot.Range(Math.Clamp(lowestDb, -MaxDepthDb, -MinDepthDb), 0);
        map.Position = new CoordinateRect(bearings.Min, bearings.Max, elevations.Min, elevations.Max);

        ColorBar bar = plot.Add.ColorBar(map);
        bar.Label = "Spectrum (dB)";
        bar.LabelStyle.Bold = false;
        bar.LabelStyle.FontSize = 14;
        bar.Axis.TickGenerator = new NumericAutomatic { LabelFormatter = Plots.Number };
    }

    private static void SetTicks(IAxis axis, double minDeg, double maxDeg)
    {
        if (maxDeg - minDeg < WideDeg)
            return;

        var ticks = new NumericManual();
        for (double degrees = TickDeg * Math.Ceiling(minDeg / TickDeg); degrees <= maxDeg; degrees += TickDeg)
            ticks.AddMajor(degrees, Plots.Number(degrees));
        axis.TickGenerator = ticks;
    }
}

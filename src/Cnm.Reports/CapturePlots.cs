using Cnm.Estimation;
using Cnm.Geometry;
using ScottPlot;
using ScottPlot.Plottables;

namespace Cnm.Reports;

/// <summary>Pictures of what was found in a capture.</summary>
internal static class CapturePlots
{
    // A flat spectrum or a steady track gets an axis of this length, so that its ripple does not fill the plot.
    private const double MinDepthDb = 3;
    private const double MinSpanDeg = 20;

    // Keeps a mark that lies at the end of the scan off the frame.
    private const double MarkMarginDeg = 2;

    // More dots than this are drawn small.
    private const int ManyPoints = 500;

    // Two panels that share their time. Their axes are equally wide, so that the times line up.
    private const int PanelWidth = 760;
    private const int PanelHeight = 330;
    private const float PanelAxisWidth = 70;

    public static Plot Spectra(
        IEnumerable<MethodSpectrum> spectra,
        IReadOnlyList<double> anglesDeg,
        string anglesLabel,
        string? title = null
    )
    {
        Plot plot = Plots.Create("Bearing (°)", "Spectrum (dB)", title);
        double left = double.PositiveInfinity;
        double right = double.NegativeInfinity;
        double lowestDb = -MinDepthDb;
        foreach (MethodSpectrum spectrum in spectra)
        {
            MethodStyle.Of(spectrum.Method).Draw(plot, [.. spectrum.AnglesDeg], spectrum.Decibels);
            left = Math.Min(left, spectrum.AnglesDeg[0]);
            right = Math.Max(right, spectrum.AnglesDeg[^1]);
            lowestDb = Math.Min(lowestDb, spectrum.Decibels.Min());
        }

        double center = (left + right) / 2;
        double[] marks = [.. anglesDeg.Select(angle => center + Bearing.WrapDeg(angle - center))];
        plot.MarkAngles(marks, anglesLabel);
        foreach (double mark in marks)
        {
            left = Math.Min(left, mark - MarkMarginDeg);
            right = Math.Max(right, mark + MarkMarginDeg);
        }

        // The legend stands in the room above 0 dB.
        plot.Axes.SetLimits(left, right, bottom: 1.04 * lowestDb, top: -0.16 * lowestDb);
        plot.ShowLegend(Alignment.UpperCenter, Orientation.Horizontal);
        return plot;
    }

    /// <summary>The bearings over time, and under them any elevations.</summary>
    public static Figure Track(BearingTrack track, string timeLabel, string? title)
    {
        Plot bearings = Plots.Create(timeLabel, "Bearing (°)", title);
        DrawDots(bearings, track, point => point.AngleDeg);
        if (!track.HasElevations)
            return new Figure(bearings);

        Plot elevations = Plots.Create(timeLabel, "Elevation (°)");
        DrawDots(elevations, track, point => point.ElevationDeg);
        var figure = new Figure(PanelWidth, 2 * PanelHeight);
        foreach ((int row, Plot panel) in new[] { bearings, elevations }.Index())
        {
            panel.Axes.Left.MinimumSize = PanelAxisWidth;
            figure.Add(panel, left: 0, top: row * PanelHeight, PanelWidth, PanelHeight);
        }

        return figure;
    }

    private static void DrawDots(Plot plot, BearingTrack track, Func<BearingTrack.Point, double> angleOf)
    {
        MethodStyle style = MethodStyle.Of(track.Method);
        AddDots(doubtful: false, style.Label, style.Color, MarkerShape.FilledCircle);
        AddDots(doubtful: true, "With a warning", Colors.Gray, MarkerShape.Eks);

        double[] anglesDeg = track.Points.Count == 0 ? [-90, 90] : [.. track.Points.Select(angleOf)];
        double middle = (anglesDeg.Min() + anglesDeg.Max()) / 2;
        double span = Math.Max(anglesDeg.Max() - anglesDeg.Min(), MinSpanDeg);

        // The legend stands in the room above the dots.
        plot.Axes.AutoScaleX();
        plot.Axes.SetLimitsY(bottom: middle - (0.55 * span), top: middle + (0.7 * span));
        plot.ShowLegend(Alignment.UpperCenter, Orientation.Horizontal);

        void AddDots(bool doubtful, string legend, Color color, MarkerShape marker)
        {
            IEnumerable<BearingTrack.Point> chosen = track.Points.Where(point => point.IsDoubtful == doubtful);
            Coordinates[] points = [.. chosen.Select(point => new Coordinates(point.Time, angleOf(point)))];
            if (points.Length == 0)
                return;

            Scatter dots = plot.Add.ScatterPoints(points, color);
            dots.MarkerSize = track.Points.Count > ManyPoints ? 3 : 6;
            dots.MarkerShape = marker;
            dots.LegendText = legend;
        }
    }
}

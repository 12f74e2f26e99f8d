using System.Numerics;
using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Networks;
using MathNet.Numerics.Statistics;
using ScottPlot;
using ScottPlot.Plottables;

namespace Cnm.Reports;

/// <summary>
/// The picture of a fit to captures: the response above, and what it made of held-out captures below. A fit over the
/// sphere shows the response on the ring of the median label, and has a third row for the elevations.
/// </summary>
internal static class CalibrationPlots
{
    private const int PanelWidth = 560;
    private const int PanelHeight = 380;
    private const int Bearings = 361;

    // A response that is flat must not have its rounding errors magnified.
    private const double LeastGainDb = 3;
    private const double LeastPhaseDeg = 20;

    // Room around the data, and above it for the legend, as shares of its range.
    private const double Margin = 0.05;
    private const double LegendRoom = 0.25;

    private static readonly Color Fitted = MethodStyle.Of(DoaMethod.Cnm).Color;
    private static readonly Color Nominal = MethodStyle.Of(DoaMethod.Music).Color;

    public static Figure Draw(CnmModel model, IReadOnlyList<HeldOutResidual> residuals)
    {
        var grid = new ScanGrid(model.Info.FieldOfView, Bearings);
        CalibrationSummary summary = model.Calibration!;
        bool hasElevations = residuals[0].Elevation is not null;
        double ringDeg = Math.Round(residuals.Select(residual => residual.Elevation?.LabelDeg ?? 0).Median());
        Complex[][] gains = GainsOf((CalibratedManifold)model.BaseManifold, grid, ringDeg);
        string ring = hasElevations ? FormattableString.Invariant($" at elevation {ringDeg}°") : "";

        var bearings = new Axis("Bearing", grid.View, residual => residual.Bearing);
        string errorTitle = ErrorTitle("in bearing", summary.HeldOutErrorDeg, summary.NominalErrorDeg);
        List<Plot> panels =
        [
            Magnitudes(gains, grid, $"Each channel's gain{ring} ({summary.Correction})"),
            Phases(gains, grid),
            Errors(residuals, bearings, errorTitle),
            Misfits(residuals, bearings, model.HeldOut),
        ];
        foreach (Plot panel in panels)
            panel.Axes.SetLimitsX(model.Info.ScanView.MinDeg, model.Info.ScanView.MaxDeg);
        if (hasElevations)
            panels.AddRange(ElevationPanels(model, residuals));

        var figure = new Figure(2 * PanelWidth, panels.Count / 2 * PanelHeight);
        foreach ((int index, Plot panel) in panels.Index())
            figure.Add(panel, index % 2 * PanelWidth, index / 2 * PanelHeight, PanelWidth, PanelHeight);
        return figure;
    }

    private static Plot[] ElevationPanels(CnmModel model, IReadOnlyList<HeldOutResidual> residuals)
    {
        CalibrationSummary summary = model.Calibration!;
        Interval band = model.Info.Training.Elevation!.Value;
        var elevations = new Axis("Elevation", new AngleRange(band.Min, band.Max), residual => residual.Elevation!);
        string title = ErrorTitle("on the sphere", summary.HeldOutErrorOnSphereDeg, summary.NominalErrorOnSphereDeg);
        Plot[] panels = [Errors(residuals, elevations, title), Misfits(residuals, elevations, model.HeldOut)];
        double marginDeg = Margin * elevations.View.WidthDeg;
        foreach (Plot panel in panels)
            panel.Axes.SetLimitsX(band.Min - marginDeg, band.Max + marginDeg);
        return panels;
    }

    private static string ErrorTitle(string kind, double? fittedDeg, double? nominalDeg) =>
        FormattableString.Invariant($"Held-out error {kind}: {fittedDeg:G3}° fitted, {nominalDeg:G3}° nominal");

    // A row for each sensor. No capture shows a factor that all sensors share, so their mean power is set to one.
    private static Complex[][] GainsOf(CalibratedManifold manifold, ScanGrid grid, double elevationDeg)
    {
        int sensors = manifold.Array.Sensors;
        Complex[][] gains = [.. Enumerable.Range(0, sensors).Select(_ => new Complex[grid.Count])];
        var column = new ComplexMatrix(sensors, 1);
        for (int i = 0; i < grid.Count; i++)
        {
            manifold.Gains(new Direction(grid.DegAt(i), elevationDeg), column[0]);
            double rms = Math.Sqrt(column[0].NormSquared() / sensors);
            for (int m = 0; m < sensors; m++)
                gains[m][i] = column[m, 0] / rms;
        }

        return gains;
    }

    private static Plot Magnitudes(Complex[][] gains, ScanGrid grid, string title)
    {
        Plot plot = Plots.Create("Bearing (°)", "Gain (dB)", title);
        double[][] decibels = [.. gains.Select(row => Array.ConvertAll(row, gain => 20 * Math.Log10(gain.Magnitude)))];
        AddChannels(plot, grid, decibels, LeastGainDb);
        return plot;
    }

    // The reference is the channel that fades least, since the phase of one in a null means nothing.
    private static Plot Phases(Complex[][] gains, ScanGrid grid)
    {
        int reference = gains.Index().MaxBy(row => row.Item.Min(gain => gain.Magnitude)).Index;
        Plot plot = Plots.Create("Bearing (°)", "Phase (°)", $"Its phase beyond the nominal, from channel {reference}");
        double[][] phases = [.. gains.Select(row => UnwrappedDeg([.. row.Zip(gains[reference], Complex.Divide)]))];
        AddChannels(plot, grid, phases, LeastPhaseDeg);
        return plot;
    }

    private static double[] UnwrappedDeg(Complex[] values)
    {
        double[] phases = Array.ConvertAll(values, value => double.RadiansToDegrees(value.Phase));
        for (int i = 1; i < phases.Length; i++)
            phases[i] = phases[i - 1] + Bearing.WrapDeg(phases[i] - phases[i - 1]);

        double middle = phases[phases.Length / 2];
        double wholeTurnsDeg = middle - Bearing.WrapDeg(middle);
        return Array.ConvertAll(phases, phase => phase - wholeTurnsDeg);
    }

    // The legend names as many channels as fit in a row, and the colours run in order between them.
    private static void AddChannels(Plot plot, ScanGrid grid, double[][] curves, double leastExtent)
    {
        const int MostNamed = 8;
        int namedEvery = (curves.Length + MostNamed - 1) / MostNamed;
        var colours = new ScottPlot.Colormaps.Turbo();
        foreach ((int channel, double[] curve) in curves.Index())
        {
            Scatter line = plot.Add.ScatterLine(
                grid.AnglesDeg(),
                curve,
                colours.GetColor((channel + 0.5) / curves.Length)
            );
            line.LineWidth = 1.5f;
            line.LegendText = channel % namedEvery == 0 ? $"{channel}" : "";
        }

        double[] finite = [.. curves.SelectMany(curve => curve).Where(double.IsFinite)];
        Frame(plot, Math.Min(finite.Min(), -leastExtent), Math.Max(finite.Max(), leastExtent));
    }

    private static Plot Errors(IReadOnlyList<HeldOutResidual> residuals, Axis axis, string title)
    {
        // A few gross errors would flatten all the others, so they are drawn at the edge.
        const double ShownShare = 0.9;
        const double TimesShown = 2;
        const double LeastExtentDeg = 0.01;

        Plot plot = Plots.Create(axis.Label, $"{axis.Name} error (°), cut off at the dotted lines", title);
        HeldOutResidual[] kept = [.. residuals.Where(residual => !residual.IsLeftOut)];
        double usualDeg = kept.Select(residual => Math.Abs(axis.Of(residual).ErrorDeg)).Quantile(ShownShare);
        double barDeg = kept.Select(residual => 2 * axis.Of(residual).StdDeg)
            .Where(double.IsFinite)
            .DefaultIfEmpty(0)
            .Median();
        double extentDeg = Math.Max(TimesShown * Math.Max(usualDeg, barDeg), LeastExtentDeg);

        HeldOutResidual[] withBars = [.. kept.Where(residual => double.IsFinite(axis.Of(residual).StdDeg))];
        Dots(plot, withBars, axis, r => Shown(2 * axis.Of(r).StdDeg), Colors.Gray, MarkerShape.HorizontalBar, "±2 std");
        Dots(
            plot,
            withBars,
            axis,
            r => Shown(-2 * axis.Of(r).StdDeg),
            Colors.Gray,
            MarkerShape.HorizontalBar,
            legend: ""
        );
        Dots(plot, kept, axis, r => Shown(axis.Of(r).NominalErrorDeg), Nominal, MarkerShape.OpenCircle, "Nominal");
        AddResiduals(plot, residuals, axis, r => Shown(axis.Of(r).ErrorDeg));
        plot.Add.HorizontalLine(extentDeg, 1, Plots.Ink, LinePattern.Dotted);
        plot.Add.HorizontalLine(-extentDeg, 1, Plots.Ink, LinePattern.Dotted);
        Frame(plot, -extentDeg, extentDeg);
        return plot;

        double Shown(double errorDeg) => Math.Clamp(errorDeg, -extentDeg, extentDeg);
    }

    private static Plot Misfits(IReadOnlyList<HeldOutResidual> residuals, Axis axis, HeldOutErrors? heldOut)
    {
        Plot plot = Plots.Create(axis.Label, "Unexplained signal (%)", "What the answers leave unexplained");
        AddResiduals(plot, residuals, axis, residual => 100 * residual.Misfit);

        double highest = residuals.Max(residual => residual.Misfit);
        if (heldOut is { MaxMisfit: < 1 })
        {
            HorizontalLine line = plot.Add.HorizontalLine(
                100 * heldOut.MaxMisfit,
                1,
                Plots.Ink,
                LinePattern.DenselyDashed
            );
            line.LegendText = "A warning above";
            highest = Math.Max(highest, heldOut.MaxMisfit);
        }

        Frame(plot, 0, Math.Max(100 * highest, 1));
        return plot;
    }

    private static void AddResiduals(
        Plot plot,
        IReadOnlyList<HeldOutResidual> residuals,
        Axis axis,
        Func<HeldOutResidual, double> value
    )
    {
        ILookup<bool, HeldOutResidual> byLeftOut = residuals.ToLookup(residual => residual.IsLeftOut);
        Dots(plot, byLeftOut[false], axis, value, Fitted, MarkerShape.FilledCircle, "Fitted");
        Dots(plot, byLeftOut[true], axis, value, Plots.Ink, MarkerShape.Eks, "Left out");
    }

    private static void Dots(
        Plot plot,
        IEnumerable<HeldOutResidual> residuals,
        Axis axis,
        Func<HeldOutResidual, double> value,
        Color colour,
        MarkerShape shape,
        string legend
    )
    {
        Coordinates[] points =
        [
            .. residuals.Select(residual => new Coordinates(axis.PlaceOf(residual), value(residual))),
        ];
        if (points.Length == 0)
            return;

        Scatter dots = plot.Add.ScatterPoints(points, colour);
        dots.MarkerShape = shape;
        dots.MarkerSize = shape == MarkerShape.FilledCircle ? 4 : 6;
        dots.LegendText = legend;
    }

    private static void Frame(Plot plot, double lowest, double highest)
    {
        double range = highest - lowest;
        plot.Axes.SetLimitsY(lowest - (Margin * range), highest + (LegendRoom * range));
        plot.ShowLegend(Alignment.UpperCenter, Orientation.Horizontal);
    }

    /// <summary>The angle along which a panel lays out the labels.</summary>
    private sealed record Axis(string Name, AngleRange View, Func<HeldOutResidual, AngleResidual> Of)
    {
        public string Label => $"{Name} of the label (°)";

        public double PlaceOf(HeldOutResidual residual) =>
            View.CenterDeg + Bearing.WrapDeg(Of(residual).LabelDeg - View.CenterDeg);
    }
}

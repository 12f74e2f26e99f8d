using ScottPlot;
using ScottPlot.Plottables;

namespace Cnm.Reports;

/// <summary>
/// How a method looks in every plot. Colours come from the colour-blind-safe sets of Okabe and Ito and of Tol. No
/// such set has so many, so each method has its own marker too. Learned methods are solid and classical ones broken.
/// </summary>
internal sealed record MethodStyle(string Label, Color Color, MarkerShape Marker, LinePattern Pattern)
{
    private static readonly Dictionary<string, MethodStyle> ByName = new()
    {
        ["cnm"] = Learned("CNM", "#D55E00", MarkerShape.FilledCircle),
        ["cnm-music"] = Learned("CNM-MUSIC", "#E69F00", MarkerShape.FilledSquare),
        ["cnm-mvdr"] = Learned("CNM-MVDR", "#882255", MarkerShape.FilledDiamond),
        ["cnm-sbl"] = Learned("CNM-SBL", "#CC6677", MarkerShape.OpenCircleWithCross),
        ["cnm-guide"] = Learned("Guide alone", "#88CCEE", MarkerShape.HorizontalBar),
        ["cnm-guided-peaks"] = Learned("Peaks with the guide", "#661100", MarkerShape.HashTag),
        ["da-music"] = Learned("DA-MUSIC", "#CC79A7", MarkerShape.FilledTriangleUp),
        ["grid-cnn"] = Learned("GridCNN", "#999933", MarkerShape.FilledTriangleDown),
        ["likelihood"] = Classical("Likelihood", "#EE3377", MarkerShape.OpenCircleWithDot),
        ["bartlett"] = Classical("Bartlett", "#AAAAAA", MarkerShape.VerticalBar),
        ["mvdr"] = Classical("MVDR", "#009E73", MarkerShape.OpenDiamond),
        ["music"] = Classical("MUSIC", "#0072B2", MarkerShape.OpenSquare),
        ["root-music"] = Classical("Root-MUSIC", "#56B4E9", MarkerShape.OpenTriangleUp),
        ["ss-music"] = Classical("SS-MUSIC", "#44AA99", MarkerShape.OpenTriangleDown),
        ["coarray-music"] = Classical("Coarray MUSIC", "#6699CC", MarkerShape.TriDown),
        ["esprit"] = Classical("ESPRIT", "#AA4499", MarkerShape.Cross),
        ["mle"] = Classical("MLE", "#332288", MarkerShape.OpenCircle),
        ["wideband-mle"] = Classical("Wideband MLE", "#555555", MarkerShape.Eks),
        ["onsets"] = Classical("Onsets", "#004488", MarkerShape.CircleWithLineLeft),
        ["sbl"] = Classical("SBL", "#997700", MarkerShape.OpenCircleWithEks),
        ["range-music"] = Classical("MUSIC over (θ, r)", "#117733", MarkerShape.Asterisk),
        ["carrier-music"] = Classical("MUSIC over (θ, f)", "#666633", MarkerShape.TriUp),
        ["crb"] = Bound("CRB", LinePattern.Dotted),
        ["crb-uncorrelated"] = Bound("CRB, uncorrelated sources", new LinePattern([6, 2, 1, 2], 0, "Dash and dot")),
        ["crb-hybrid"] = Bound("Hybrid CRB", new LinePattern([9, 4], 0, "Long dashes")),
    };

    public static MethodStyle Crb => ByName["crb"];

    /// <summary>The style of a method, or of the bound for null.</summary>
    public static MethodStyle Of(DoaMethod? method) => method is { } known ? ByName[known.Name()] : Crb;

    /// <summary>The style of a method or a bound, by its name in a plan.</summary>
    public static MethodStyle Named(string name) => ByName[name];

    /// <summary>Adds the method's line to a plot and its legend. Spectra have too many points for markers.</summary>
    public Scatter Draw(Plot plot, double[] xs, double[] ys, bool markers = false)
    {
        Scatter line = plot.Add.Scatter(xs, ys, Color);
        line.LegendText = Label;
        line.LinePattern = Pattern;
        line.LineWidth = 1.7f;
        line.MarkerShape = markers ? Marker : MarkerShape.None;
        line.MarkerSize = 7;
        line.MarkerLineWidth = 1.2f;
        return line;
    }

    private static MethodStyle Learned(string label, string color, MarkerShape marker) =>
        new MethodStyle(label, Color.FromHex(color), marker, LinePattern.Solid);

    private static MethodStyle Classical(string label, string color, MarkerShape marker) =>
        new MethodStyle(label, Color.FromHex(color), marker, new LinePattern([5, 2], 0, "Broken"));

    private static MethodStyle Bound(string label, LinePattern pattern) =>
        new MethodStyle(label, Colors.Black, MarkerShape.None, pattern);
}

using Cnm.Cli.Options;
using Cnm.IO;
using Cnm.Reports;

namespace Cnm.Cli.Commands;

/// <summary>What <c>--plot</c> draws: the spectra or the sky map of a single scene, or the angles of many.</summary>
internal sealed class EstimatePlot
{
    private readonly string path;
    private readonly BearingTrack track = new();
    private FirstScene? first;
    private long scenes;

    public EstimatePlot(string path)
    {
        Figure.CheckPath(path);
        this.path = OutputPath.Checked(path, Path.GetExtension(path));
    }

    /// <param name="title">The capture's name.</param>
    /// <param name="estimate">The scene's result.</param>
    /// <param name="seconds">When the scene begins, if that is known.</param>
    /// <param name="spectra">Computes the scene's spectra for a number of sources.</param>
    /// <param name="readsTheFile">Whether they must be computed while the capture is still open.</param>
    public void Add(
        string title,
        DoaEstimate estimate,
        double? seconds,
        Func<int, SceneSpectra> spectra,
        bool readsTheFile
    )
    {
        if (first is null)
        {
            SceneSpectra? early = readsTheFile ? spectra(estimate.AnglesDeg.Count) : null;
            first = new FirstScene(title, estimate, seconds is not null, () =>
                early ?? spectra(estimate.AnglesDeg.Count)
            );
        }

        track.Add(seconds ?? scenes, estimate);
        scenes++;
    }

    public void Save()
    {
        if (first is null)
            return;

        string axis = first.IsTimed ? "Time (s)" : "Scene";
        using Figure figure = scenes == 1 ? FigureOf(first) : CapturePlots.Track(track, axis, first.Title);
        figure.Save(path);
    }

    private static Figure FigureOf(FirstScene scene)
    {
        string legend = $"Found by {scene.Estimate.Method.Name()}";
        SceneSpectra spectra = scene.Spectra();
        if (spectra.Sky is { } sky)
            return new Figure(SkyPlot.Of(sky, scene.Estimate, legend, scene.Title));
        return new Figure(CapturePlots.Spectra(spectra.OverBearing, scene.Estimate.AnglesDeg, legend, scene.Title));
    }

    private sealed record FirstScene(string Title, DoaEstimate Estimate, bool IsTimed, Func<SceneSpectra> Spectra);
}

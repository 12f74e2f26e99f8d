using Cnm.Likelihood;
using Cnm.Neural;

namespace Cnm.Estimation;

/// <summary>
/// The <c>cnm</c> method: the network says where the sources roughly are, the likelihood where exactly, and both are weighed.
/// </summary>
internal sealed class CnmFinder : IDirectionFinder, ISpectrumSource
{
    private const double DoubtfulDeg = 2.5;

    private readonly CnmModel model;
    private readonly ScanGrid grid;
    private readonly AngleRange trainedView;
    private readonly CovarianceEncoder? guide;
    private readonly Lazy<GuidedPeaks> peaks;
    private readonly Polisher? narrowband;
    private readonly WidebandPolisher? wideband;

    /// <param name="model">The network and its base manifold.</param>
    /// <param name="grid">Where the corrected manifold is scanned.</param>
    /// <param name="reach">Where the likelihood may put a source, which can be beyond all that the network has seen.</param>
    public CnmFinder(CnmModel model, ScanGrid grid, ScanGrid reach)
    {
        (this.model, this.grid, trainedView) = (model, reach, model.Info.ScanView);
        guide = model.Info.Recipe == Recipe.Fast ? new(model) : null;
        peaks = new(() => new(model, grid), isThreadSafe: false);
        if (model.Info.Training.Carrier is null)
            narrowband = new(model.BaseManifold, model.Info.Training, reach);
        else
            wideband = new(model.BaseManifold, reach);
    }

    public DoaWarnings Find(Observation scene, Span<FoundSource> found)
    {
        Span<FoundSource> guided = stackalloc FoundSource[found.Length];
        DoaWarnings warnings = FindBoth(scene, found, ref guided);
        for (int d = 0; d < found.Length && !guided.IsEmpty; d++)
        {
            FoundSource blended = model.Fusion.Blend(found[d], guided[d]);
            found[d] = blended with { AngleDeg = grid.Clamp(blended.AngleDeg) };
        }

        return warnings;
    }

    /// <summary>
    /// The likelihood's answer, and the guide's in the same order. The second is left empty where there is no guide.
    /// </summary>
    public DoaWarnings FindBoth(Observation scene, Span<FoundSource> fitted, ref Span<FoundSource> guided)
    {
        Span<FoundSource> start = Start(scene, stackalloc FoundSource[fitted.Length]);
        bool trained = !start.IsEmpty;
        DoaWarnings warnings = wideband?.Polish(scene, guide is null && model.Info.Joint == JointParameter.None
            ? []
            : start, fitted) ?? Polish(scene, start, fitted);
        for (int d = 0, shift = trained ? FoundSource.BestShift(start, fitted) : 0; d < start.Length; d++)
            guided[d] = start[(d + shift) % start.Length];

        // A network says nothing of a scene with a source beyond all that it has seen, or with a record of lower rank.
        trained &= wideband is not null
            || scene.Statistics.Snapshots >= Math.Min(model.Info.Training.Snapshots.Min, model.Array.Sensors);
        foreach (FoundSource source in fitted)
            trained &= wideband is not null || source.StdDeg > DoubtfulDeg || trainedView.Contains(source.AngleDeg);
        if (!trained || guide is null)
            guided = [];
        return trained || wideband is null ? warnings : warnings | DoaWarnings.UntrainedCount;
    }

    /// <summary>Where the network would put some sources; empty if it knows no such count.</summary>
    public Span<FoundSource> Start(Observation scene, Span<FoundSource> start)
    {
        if (!model.Info.Training.Sources.Contains(start.Length))
            return [];
        if (guide is not null)
            guide.Guide(scene, start);
        else
            peaks.Value.Find(scene, start);
        foreach (ref FoundSource source in start)
            source = source with { AngleDeg = grid.Clamp(source.AngleDeg) };
        FoundSource.Sort(start);
        return start;
    }

    public void Spectrum(Observation scene, int sources, Span<double> decibels) => peaks.Value.Spectrum(scene, sources, decibels);

    private bool IsDoubtful(ReadOnlySpan<FoundSource> sources)
    {
        foreach (FoundSource source in sources)
        {
            if (source.StdDeg > DoubtfulDeg || !trainedView.Contains(source.AngleDeg))
                return true;
        }

        return false;
    }

    private DoaWarnings Polish(Observation scene, ReadOnlySpan<FoundSource> start, Span<FoundSource> fitted)
    {
        HypothesisSearch search = narrowband!.For(fitted.Length);
        search.Begin(scene.Statistics, start);
        search.Explore();
        if (!search.IsExplained || start.IsEmpty || guide is null || search.Best!.Faintest.Significance < 3
            || scene.Statistics.Snapshots < model.Array.Sensors || IsDoubtful(start) || IsDoubtful(search.Best.Sources))
            search.Reshuffle();

        // The field is the costliest part, and most scenes are explained without it.
        if (!search.IsExplained && guide is not null && !start.IsEmpty)
        {
            peaks.Value.Find(scene, fitted);
            search.StartFrom(fitted);
        }

        search.Average(fitted);
        if (search.Best is null)
        {
            foreach (ref FoundSource source in fitted)
                source = source with { StdDeg = grid.View.WidthDeg / Math.Sqrt(12) };
        }

        return narrowband.Doubts(search, scene.Statistics.Snapshots);
    }
}

using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Likelihood;
using Cnm.Networks;
using Cnm.Signals;

namespace Cnm.Estimation;

/// <summary>
/// The <c>cnm</c> method: the network says roughly where the sources are, the likelihood says where exactly, and the
/// two are weighed. Over the sphere no network regresses the angles, so the likelihood makes its own starts, and takes
/// from the model its response and what to expect.
/// </summary>
internal sealed class CnmFinder : IExplainingFinder, ISpectrumSource, ISkySpectrumSource
{
    // A source with a smaller standard error than this is where the likelihood says, even beyond the network's view.
    private const double SureStdDeg = 2.5;

    // A source this far out of the plane makes a flat array look 3% smaller, which a guide in the plane never saw.
    private const double InPlaneDeg = 15;

    private readonly EstimatorSetup setup;
    private readonly CnmModel model;
    private readonly AngleRange trainedView;
    private readonly bool isOverSphere;
    private readonly CovarianceEncoder? guide;
    private readonly ISceneLikelihood likelihood;

    public CnmFinder(EstimatorSetup setup)
    {
        this.setup = setup;
        model = setup.Model!;
        trainedView = model.Info.ScanView;
        isOverSphere = ElevationScan.IsAlwaysScanned(setup);
        guide = isOverSphere ? null : CovarianceEncoder.Of(model);
        likelihood = setup.Signals.CreateLikelihood(setup, model.Info.Training);
    }

    /// <summary>Whether the last scene's fit needed only the effects that are always expected.</summary>
    public bool WasPlainFit => likelihood.WasPlain;

    private GuidedPeaks CorrectedPeaks => field ??= new GuidedPeaks(model, setup.Grid, guide);

    // A field that was trained in the plane has no spectrum beyond it.
    private ISkySpectrumSource SkyPeaks =>
        field ??= model.Info.IsOverSphere
            ? new LearnedSphereFinder(new LearnedManifold(model), setup.Sphere!.Sky, Spectra.Music)
            : new SphereFinder(setup.Manifold, setup.Sphere!, Spectra.Music);

    public DoaWarnings Find(Observation scene, Span<FoundSource> found)
    {
        Span<FoundSource> guided = stackalloc FoundSource[found.Length];
        DoaWarnings warnings = FindBoth(scene, found, ref guided);
        for (int d = 0; d < guided.Length; d++)
        {
            FoundSource blended = model.Fusion.Blend(found[d], guided[d], WasPlainFit);
            found[d] = blended with { AngleDeg = setup.Reach.Clamp(blended.AngleDeg) };
        }

        likelihood.WidenErrorBars(found);
        return warnings;
    }

    /// <summary>
    /// The likelihood's answer, and the guide's in the same order. That is left empty where it has no say.
    /// </summary>
    public DoaWarnings FindBoth(Observation scene, Span<FoundSource> fitted, ref Span<FoundSource> guided)
    {
        Span<FoundSource> proposed = Propose(scene, stackalloc FoundSource[fitted.Length]);
        DoaWarnings warnings = likelihood.Fit(scene, proposed, fitted);
        if (guide is null || proposed.IsEmpty || !IsLikeTraining(scene, fitted))
        {
            guided = [];
            return warnings;
        }

        proposed.CopyTo(guided);
        FoundSource.Align(guided, fitted);
        return warnings;
    }

    /// <summary>Where the network would put some sources; empty if it knows no such count or elevation.</summary>
    public Span<FoundSource> Propose(Observation scene, Span<FoundSource> proposed)
    {
        if (isOverSphere || !model.Info.Training.Sources.Contains(proposed.Length))
            return [];

        if (guide is not null)
            guide.Guide(scene, proposed);
        else
            CorrectedPeaks.Find(scene, proposed);
        foreach (ref FoundSource source in proposed)
            source = source with { AngleDeg = setup.Reach.Clamp(source.AngleDeg) };
        FoundSource.Sort(proposed);
        return proposed;
    }

    public void Spectrum(Observation scene, int sources, Span<double> decibels) =>
        CorrectedPeaks.Spectrum(scene, sources, decibels);

    public void SkySpectrum(Observation scene, int sources, ReadOnlySpan<SourcePoint> points, Span<double> decibels) =>
        SkyPeaks.SkySpectrum(scene, sources, points, decibels);

    public DoaExplanation Explain() => likelihood.Explain();

    // A network says nothing of a source or an effect beyond all that it has seen, or of a record of lower rank. For
    // one source the likelihood has already looked everywhere.
    private bool IsLikeTraining(Observation scene, ReadOnlySpan<FoundSource> fitted)
    {
        foreach (FoundSource source in fitted)
        {
            bool isBeyondView = source.StdDeg <= SureStdDeg && !trainedView.Contains(source.AngleDeg);
            if (isBeyondView || Math.Abs(source.ElevationDeg) > InPlaneDeg)
                return false;
        }

        double leastSnapshots = Math.Min(model.Info.Training.Snapshots.Min, model.Array.Sensors);
        return fitted.Length > 1 && !likelihood.NeededUnexpectedEffect && scene.Statistics.Snapshots >= leastSnapshots;
    }
}

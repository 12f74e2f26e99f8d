using Cnm.Geometry;
using Cnm.Likelihood.Search;

namespace Cnm.Likelihood.Judging;

/// <summary>What is doubtful about the best fit of a scene.</summary>
internal static class Verdict
{
    /// <summary>An error bar of which two reach from the horizon to a pole.</summary>
    public const double StdOfAnyElevationDeg = 45;

    // Enough snapshots make the least flaw significant, so a warning also takes a covariance that is this far off:
    // about what a source of an eighth of the others' power leaves.
    private const double MaxRelativeError = 0.12;

    // Sensor errors of 25° RMS, had they been fitted, would have accounted for this much.
    private const double MaxErrorOfEffectsLeftOut = 0.6;

    // Chance passes this many standard deviations in no scene.
    private const double UnmistakableSurprise = 8;

    // A source needs two standard errors of power. A short record cannot give that to any source: there it needs a
    // quarter of the most that it can give.
    private const double LeastSignificance = 2;
    private const double LeastShareOfSignificance = 0.25;

    // Two sources closer than this are one source, whatever the power of each.
    private const double TwinsDeg = 0.5;

    // Effects above this share of their limit make a fit one of many, which lie a beamwidth or so apart. The error bars
    // grow from here, and are a beamwidth where the effects are as far above the limit.
    private const double SoundShareOfLimit = 0.7;

    public static bool HasFiller(SceneFit fit, double snapshots) =>
        fit.LeastSignificance < Math.Min(LeastSignificance, LeastShareOfSignificance * Math.Sqrt(snapshots));

    public static bool FailsUnmistakably(SceneFit fit) => fit.Surprise > UnmistakableSurprise;

    /// <summary>
    /// The warnings for what the best fit leaves unexplained. Tempering would hide that, so they come first.
    /// </summary>
    public static DoaWarnings OnMisfit(SceneFitter fitter, SceneFit best)
    {
        if (!FailsUnmistakably(best))
            return DoaWarnings.None;

        fitter.Model.Predict(best.Parameters);
        double error = fitter.Scoring.Whitening.RelativeError(fitter.Covariance);
        if (fitter.Space.LeftOut.Length == 0)
            return error > MaxRelativeError ? DoaWarnings.Unexplained : DoaWarnings.None;

        DoaWarnings unexplained = error > MaxErrorOfEffectsLeftOut ? DoaWarnings.Unexplained : DoaWarnings.None;
        return unexplained | DoaWarnings.EffectsLeftOut;
    }

    public static DoaWarnings OnSources(SceneFitter fitter, SceneFit best)
    {
        DoaWarnings warnings = best.HasSuspectEffect ? DoaWarnings.Unexplained : DoaWarnings.None;
        if (HasFiller(best, fitter.Snapshots))
            warnings |= DoaWarnings.UnsupportedAngle;
        SphereGrid? sphere = fitter.Model.IsElevated(best.Hypothesis) ? fitter.Space.Expectations.Sphere : null;
        for (int d = 0; d < best.Sources.Length; d++)
        {
            FoundSource source = best.Sources[d];
            double apartDeg = FoundSource.Nearest(best.Sources, source, except: d).ApartDeg;
            if (apartDeg < Math.Min(source.ArcStdDeg / 2, TwinsDeg))
                warnings |= DoaWarnings.UnsupportedAngle;
            if (fitter.Reach.IsAtEdge(source.AngleDeg) || sphere?.IsAtEdge(source.Direction) == true)
                warnings |= DoaWarnings.EdgeOfScan;
        }

        return warnings;
    }

    /// <summary>The least error bar of a fit that needs very large effects.</summary>
    public static double LeastStdDeg(SceneFitter fitter, SceneFit best)
    {
        double excess = (best.ShareOfLimit - SoundShareOfLimit) / (2 * (1 - SoundShareOfLimit));
        return Math.Clamp(excess * fitter.BeamwidthDeg, 0, StdOfAnyBearingDeg(fitter.Reach));
    }

    /// <summary>The standard deviation of a bearing that could be anywhere in the scan.</summary>
    public static double StdOfAnyBearingDeg(ScanGrid reach) => reach.View.WidthDeg / Math.Sqrt(12);
}

using Cnm.Geometry;

namespace Cnm.Likelihood.Search;

/// <summary>When a fit is worth the cost of searching further.</summary>
internal static class Doubt
{
    // Sources in the wrong places make effects larger than they are.
    private const double LargeShareOfLimit = 0.7;

    // A source with less than this many standard errors of power may be a peak of the noise.
    private const double SureSignificance = 3;

    // With a standard error of this share of a beam, a source may as well belong to another peak.
    private const double BlurredBeams = 0.15;

    /// <summary>Whether a fit fails, or succeeds only with effects that are unexpected or large.</summary>
    public static bool AboutEffects(SceneFitter fitter, SceneFit fit) =>
        !fit.Explains
        || !fitter.Space.IsPlausible(fit.Hypothesis, fitter.Space.Expected)
        || fit.ShareOfLimit > LargeShareOfLimit;

    /// <summary>Whether the sources may be in the wrong places.</summary>
    public static bool AboutSources(SceneFitter fitter, SceneFit fit)
    {
        if (fit.Sources.Length == 0)
            return false;

        bool isShort = fitter.Scene.Snapshots < fitter.Scene.Sensors;
        return !fitter.IsGuided
            || isShort
            || fit.LeastSignificance < SureSignificance
            || AboutEffects(fitter, fit)
            || IsAnyVague(fitter, fit.Sources)
            || IsAnyVague(fitter, fitter.FirstStart);
    }

    private static bool IsAnyVague(SceneFitter fitter, ReadOnlySpan<FoundSource> sources)
    {
        foreach (FoundSource source in sources)
        {
            bool isUnexpected = fitter.Space.Expectations.LogOddsAt(source.AngleDeg) < -1;
            if (isUnexpected || source.SidewaysStdDeg > BlurredBeams * fitter.BeamwidthDeg)
                return true;
        }

        return false;
    }
}

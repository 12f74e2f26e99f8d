using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Likelihood.Search;
using Cnm.Signals;

namespace Cnm.Likelihood.Judging;

/// <summary>
/// The answer that assumes least. Effects that fail, or that are large enough to explain anything, move the angles at
/// random, and this answer is then the better one.
/// </summary>
internal static class PlainAnswer
{
    /// <summary>Where the plain answer comes from, in words for the user.</summary>
    public static string OriginOf(SceneFitter fitter)
    {
        if (fitter.IsGuided)
            return "the first start";
        return fitter.Model.Sources == 1 ? "a robust beamformer" : "plane waves on an ideal array";
    }

    /// <summary>
    /// Moves the fitted sources to the plain answer, with error bars that reach back to where they were.
    /// </summary>
    public static void Replace(SceneFitter fitter, Hypothesis hypothesis, Span<FoundSource> fitted)
    {
        Span<FoundSource> plain = stackalloc FoundSource[fitted.Length];
        fitter.FirstStartFor(hypothesis).CopyTo(plain);
        ClassicalProposals proposals = fitter.ProposalsFor(hypothesis);
        if (!fitter.IsGuided && fitted.Length == 1)
            proposals.ProposeBy(proposals.RobustBeamformer, fitter.Scene, plain);
        else if (!fitter.IsGuided)
            ImprovePlaneWaves(proposals.PlaneWaves, fitter.Scene, plain, fitted);

        FoundSource.Align(plain, fitted);
        for (int d = 0; d < fitted.Length; d++)
            fitted[d] = fitted[d].Reaching(plain[d]).MovedTo(plain[d].Direction);
        FoundSource.Sort(fitted);
    }

    // The first start is rough, and may lie in a worse valley of the plane waves' cost than the fit does.
    private static void ImprovePlaneWaves(
        NarrowbandMle planeWaves,
        SceneStatistics scene,
        Span<FoundSource> plain,
        ReadOnlySpan<FoundSource> fitted
    )
    {
        Span<FoundSource> fromFit = stackalloc FoundSource[fitted.Length];
        fitted.CopyTo(fromFit);
        planeWaves.Refine(scene, plain);
        planeWaves.Refine(scene, fromFit);
        if (planeWaves.NoiseLeftBy(scene, fromFit) < planeWaves.NoiseLeftBy(scene, plain))
            fromFit.CopyTo(plain);
    }
}

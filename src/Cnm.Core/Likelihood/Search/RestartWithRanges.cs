using Cnm.Geometry;
using Cnm.Likelihood.Effects;

namespace Cnm.Likelihood.Search;

/// <summary>
/// Starts again from a scan of the plane over angle and range, which no step from a plane wave can replace.
/// </summary>
internal sealed class RestartWithRanges(SceneFitter fitter) : ISearchMove
{
    private readonly ulong nearField = fitter.Space.BitsOf(effect => effect is NearField);
    private readonly FoundSource[] start = new FoundSource[fitter.Model.Sources];
    private bool hasTried;

    public string Name => "start from a scan of ranges";

    public void Reset() => hasTried = false;

    public void Try(SceneFit best)
    {
        if (
            hasTried
            || start.Length == 0
            || fitter.Model.IsElevated(best.Hypothesis)
            || !Doubt.AboutEffects(fitter, best)
        )
            return;

        hasTried = true;
        if (fitter.Proposals.WithRanges.TryPropose(fitter.Scene, start))
            fitter.FitFromProposal(fitter.Space.Expected.With(nearField), start);
    }
}

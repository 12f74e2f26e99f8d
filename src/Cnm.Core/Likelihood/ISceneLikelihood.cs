using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Likelihood;

/// <summary>
/// The likelihood of one kind of signal. It turns a rough proposal into an exact answer with error bars.
/// </summary>
internal interface ISceneLikelihood
{
    /// <summary>Whether the last fit needed an effect that the expected conditions seldom or never have.</summary>
    bool NeededUnexpectedEffect => false;

    /// <summary>Whether the last fit needed no effect but those that the expected conditions always have.</summary>
    bool WasPlain => true;

    /// <summary>Writes the sources in ascending order. The proposal is empty where no network makes one.</summary>
    DoaWarnings Fit(Observation scene, ReadOnlySpan<FoundSource> proposed, Span<FoundSource> fitted);

    /// <summary>
    /// Widens the error bars of the final answer for what the curvature at the last fit does not show.
    /// </summary>
    void WidenErrorBars(Span<FoundSource> found);

    /// <summary>How the last fit came about.</summary>
    DoaExplanation Explain();
}

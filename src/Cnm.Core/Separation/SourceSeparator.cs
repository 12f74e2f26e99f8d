using Cnm.Estimation;
using Cnm.Separation;

namespace Cnm;

/// <summary>
/// Pulls the signals of a scene's narrowband sources apart. Any number of threads may use it at once.
/// </summary>
public sealed class SourceSeparator
{
    private readonly DoaEstimator estimator;
    private readonly WorkspacePool<BeamformerDesign> designs;

    /// <summary>Creates a separator. Keep it, as you would its estimator.</summary>
    /// <param name="estimator">Finds the sources, and says what is known of the array.</param>
    /// <exception cref="CnmInputException">The estimator is for sources that each have their own carrier.</exception>
    public SourceSeparator(DoaEstimator estimator)
    {
        if (!estimator.Setup.Signals.IsToldByCovariance)
        {
            throw new CnmInputException(
                "Separation needs sources that share one carrier, and this method or model is for wideband ones. "
                    + "Choose one source's band, or use the default method with no model."
            );
        }

        this.estimator = estimator;
        designs = new WorkspacePool<BeamformerDesign>(() => new BeamformerDesign(estimator.Setup));
    }

    /// <summary>Finds the sources of a scene, and gives each one's signal with the others nulled.</summary>
    /// <param name="snapshots">The scene.</param>
    /// <param name="sources">How many sources to find; null to count them.</param>
    /// <exception cref="CnmInputException">
    /// The scene cannot be estimated, is only a covariance, or has no more sensors than sources.
    /// </exception>
    public SeparatedSources Separate(Snapshots snapshots, int? sources = null) =>
        Separate(snapshots, snapshots, sources, CountRule.Auto);

    /// <summary>
    /// Learns the sources from one scene, such as a band of a recording, and takes them from another.
    /// </summary>
    internal SeparatedSources Separate(Snapshots studied, Snapshots recorded, int? sources, CountRule rule)
    {
        if (recorded.AveragedCount is not null)
            throw new CnmInputException("A covariance has no signals left to separate. Give the snapshots.");

        DoaEstimate estimate = estimator.Estimate(studied, sources, rule);
        if (estimate.AnglesDeg.Count == 0)
            return new SeparatedSources(estimate, []);

        List<string> warnings = [.. estimate.Warnings];
        using var lease = designs.Borrow();
        Beamformer beamformer = lease.Value.Design(studied, estimate, warnings);
        return new SeparatedSources(estimate with { Warnings = warnings }, beamformer.Apply(recorded));
    }
}

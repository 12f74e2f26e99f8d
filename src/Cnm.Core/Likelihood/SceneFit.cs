using Cnm.Geometry;

namespace Cnm.Likelihood;

/// <summary>A hypothesis fitted to a scene.</summary>
internal sealed class SceneFit(CovarianceModel model)
{
    // Chance passes three standard deviations of this skewed statistic in about one scene of a hundred.
    private const double MaxSurprise = 3;

    public SceneParameters Parameters { get; } = new(model.Layout);

    public Hypothesis Hypothesis => Parameters.Hypothesis;

    /// <summary>The sources, in the order of the parameters.</summary>
    public FoundSource[] Sources { get; } = new FoundSource[model.Sources];

    /// <summary>
    /// The log of the posterior probability, up to a constant of the scene; −∞ if the fit was given up.
    /// </summary>
    public double LogEvidence { get; set; }

    /// <summary>T·‖S − I‖² over what chance would give: about one where the hypothesis holds.</summary>
    public double Misfit { get; set; }

    /// <summary>T·‖S − I‖² less what chance would give.</summary>
    public double ExcessResidual { get; set; }

    /// <summary>The same in standard deviations of chance.</summary>
    public double Surprise { get; set; }

    public bool Explains => Surprise < MaxSurprise;

    /// <summary>The source that stands out of the noise least.</summary>
    public int FaintestSource { get; set; }

    /// <summary>That source's power, in its own standard errors.</summary>
    public double LeastSignificance { get; set; }

    /// <summary>The size of the largest effect, as a share of the most that leaves the bearings a meaning.</summary>
    public double ShareOfLimit { get; set; }

    /// <summary>Whether some effect is so large that the answer needs a warning.</summary>
    public bool HasSuspectEffect { get; set; }
}

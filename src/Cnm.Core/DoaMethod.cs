namespace Cnm;

/// <summary>A way to estimate directions.</summary>
public enum DoaMethod
{
    /// <summary>The most accurate: a model's peaks and guide, polished on the likelihood.</summary>
    Cnm,

    /// <summary>MUSIC's peaks on a model's corrected manifold, as in the paper.</summary>
    CnmMusic,

    /// <summary>MVDR's peaks on a model's corrected manifold, as in the paper.</summary>
    CnmMvdr,

    /// <summary>The delay-and-sum beamformer.</summary>
    Bartlett,

    /// <summary>Capon's minimum-variance beamformer.</summary>
    Mvdr,

    /// <summary>Schmidt's multiple signal classification.</summary>
    Music,

    /// <summary>MUSIC by polynomial rooting. Needs a uniform linear array.</summary>
    RootMusic,

    /// <summary>MUSIC after forward-backward spatial smoothing. Needs a uniform linear array.</summary>
    SsMusic,

    /// <summary>Roy and Kailath's rotational invariance. Needs a uniform linear array.</summary>
    Esprit,

    /// <summary>Deterministic maximum likelihood by alternating projection.</summary>
    Mle,

    /// <summary>Maximum likelihood over the occupied FFT bins, each with its own steering vector.</summary>
    WidebandMle,

    /// <summary>MUSIC over angle and range on the nominal manifold.</summary>
    RangeMusic,

    /// <summary>MUSIC over angle and carrier on the nominal manifold.</summary>
    CarrierMusic,

    /// <summary>Deep augmented MUSIC, a learned baseline. Needs a model of that recipe.</summary>
    DaMusic,

    /// <summary>A convolutional classifier over a 1° grid, a learned baseline. Needs a model of that recipe.</summary>
    GridCnn,

    /// <summary>A part of <see cref="Cnm"/>, for ablations: the guide alone.</summary>
    CnmGuide,

    /// <summary>A part of <see cref="Cnm"/>, for ablations: the peaks as the guide chooses them, unpolished.</summary>
    CnmGuidedPeaks,

    /// <summary>
    /// <see cref="Cnm"/> with no network: the same cleaning, fit and error bars, from classical starts.
    /// </summary>
    Likelihood,

    /// <summary>Multi-snapshot sparse Bayesian learning (Gerstoft and others, 2016).</summary>
    Sbl,

    /// <summary><see cref="Sbl"/> on a model's corrected manifold.</summary>
    CnmSbl,

    /// <summary>
    /// MUSIC on a sparse line's difference coarray. It can find more uncorrelated sources than sensors.
    /// </summary>
    CoarrayMusic,

    /// <summary>
    /// For audio only, and its default: talkers from the onsets of their speech, where no echo has arrived yet, and
    /// steady sounds from their covariance.
    /// </summary>
    Onsets,
}

using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Likelihood.Effects;

/// <summary>
/// A departure from plane waves on an ideal array in white noise. An effect derives from <see cref="NoiseEffect"/>,
/// <see cref="ResponseEffect"/> or <see cref="SignalEffect"/>, and has a line in <see cref="EffectCatalog"/>. One
/// thread uses it at a time.
/// </summary>
internal abstract class Effect(EffectContext context)
{
    /// <summary>What users are told that it is.</summary>
    public abstract string Name { get; }

    /// <summary>The probability that a scene has it, given that the scene has its <see cref="Prerequisite"/>.</summary>
    public abstract double Probability { get; }

    /// <summary>The kind of effect that is never absent where this one is present, if there is one.</summary>
    public virtual Type? Prerequisite => null;

    /// <summary>Whether this array and this number of sources can have it.</summary>
    public virtual bool IsPossible => true;

    /// <summary>
    /// How many times more evidence than its probability asks for it needs to move the angles. The error bars take no
    /// notice of this, and allow for it as for any rival.
    /// </summary>
    public virtual double Handicap => 1;

    /// <summary>Whether one linear step from its absence shows how much it can explain.</summary>
    public virtual bool IsForeseeable => true;

    /// <summary>Its bit in a <see cref="Hypothesis"/>.</summary>
    public ulong Bit { get; set; }

    public ParameterGroup[] Groups { get; private set; } = [];

    protected EffectContext Context => context;

    /// <summary>Its size in a fit, for the user.</summary>
    public abstract FittedEffect Describe(SceneParameters parameters);

    /// <summary>
    /// Adds the derivative of the covariance by each of its parameters. Finite differences serve unless an effect has
    /// a cheaper way.
    /// </summary>
    public abstract void AddSlopes(SceneParameters parameters, ModelSlopes slopes);

    /// <summary>Sets its parameters to where they leave the covariance as it is without the effect.</summary>
    public virtual void StartAbsent(SceneParameters parameters, SceneStatistics scene)
    {
        foreach (ParameterGroup group in Groups)
        {
            parameters.Reset(group);
            parameters[group].Fill(Math.Clamp(0, group.Prior.Min, group.Prior.Max));
        }
    }

    /// <summary>Sets its parameters for a fit that starts from nothing but proposed sources.</summary>
    public virtual void StartFresh(
        SceneParameters parameters,
        SceneStatistics scene,
        ReadOnlySpan<FoundSource> proposed
    )
    {
        StartAbsent(parameters, scene);
        foreach (ParameterGroup group in Groups)
        {
            if (group.Prior.Mean != 0)
                parameters.Reset(group);
        }
    }

    /// <summary>Its size as a share of the largest that leaves the bearings a meaning.</summary>
    public virtual double ShareOfLimit(SceneParameters parameters) => 0;

    /// <summary>Whether it has the look of a fault that the user should hear of, even below its limit.</summary>
    public virtual bool IsSuspect(SceneParameters parameters) => false;

    protected ParameterGroup AddParameters(int count, ParameterPrior prior)
    {
        ParameterGroup group = context.Layout.Add(count, prior);
        Groups = [.. Groups, group];
        return group;
    }
}

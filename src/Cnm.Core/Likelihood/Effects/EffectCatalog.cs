namespace Cnm.Likelihood.Effects;

/// <summary>Every effect that the likelihood knows.</summary>
internal static class EffectCatalog
{
    private const int MaxEffects = 64;

    /// <summary>
    /// The effects, in the order in which they act and in which a search tries them. Those with few parameters come
    /// first, and those that can imitate any other come last.
    /// </summary>
    public static Effect[] Create(EffectContext context)
    {
        var gains = new SensorGains(context);
        Effect[] effects =
        [
            new Elevations(context),
            new NearField(context),
            new AngularSpread(context),
            new ColoredNoise(context),
            new DiffuseNoise(context),
            new UnevenNoise(context),
            gains,
            new GainsOnNoise(context, gains),
            new SensorPositions(context),
            new Coupling(context),
            new Interferer(context),
            new SecondInterferer(context),
            new SteeringErrors(context),
        ];

        if (effects.Length > MaxEffects)
            throw new InvalidOperationException($"A hypothesis has bits for {MaxEffects} effects.");
        for (int i = 0; i < effects.Length; i++)
            effects[i].Bit = 1UL << i;
        return effects;
    }
}

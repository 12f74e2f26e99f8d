using System.Runtime.InteropServices;
using Cnm.Likelihood.Effects;

namespace Cnm.Likelihood;

/// <summary>
/// The parameters that one hypothesis fits, each with a row of the Hessian. The noise comes first, and the angles
/// last.
/// </summary>
internal sealed class ActiveParameters(CovarianceModel model)
{
    public const int NoiseRow = 0;

    private readonly List<ParameterGroup> groups = [];
    private readonly int[] rows = new int[model.Layout.Length];

    public int Count { get; private set; }

    public ReadOnlySpan<ParameterGroup> Groups => CollectionsMarshal.AsSpan(groups);

    public int RowOf(int parameter) => rows[parameter];

    public void Select(Hypothesis hypothesis)
    {
        groups.Clear();
        Count = 0;
        Add(model.LogNoise);
        foreach (ParameterGroup group in model.CovarianceOf(hypothesis.Powers).Groups)
            Add(group);
        foreach (Effect effect in model.Effects)
        {
            if (!hypothesis.HasAny(effect.Bit))
                continue;
            foreach (ParameterGroup group in effect.Groups)
                Add(group);
        }

        Add(model.Angles);
    }

    /// <summary>The priors' share of the cost, without their normalisation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Penalty(SceneParameters parameters)
    {
        double penalty = 0;
        foreach (ParameterGroup group in Groups)
        {
            if (group.Prior.IsFlat)
                continue;
            double spread = parameters.Spreads[group.Number];
            penalty += SquaredDeviation(parameters, group) / (2 * spread * spread);
        }

        return penalty;
    }

    /// <summary>The log of the priors' densities at their means, up to a constant for each parameter.</summary>
    public double LogNormalisation(SceneParameters parameters)
    {
        double logDensity = 0;
        foreach (ParameterGroup group in Groups)
            logDensity -= group.Count * Math.Log(parameters.Spreads[group.Number]);
        return logDensity;
    }

    /// <summary>The sum of the squared distances of a group's values from their prior's mean.</summary>
    public static double SquaredDeviation(SceneParameters parameters, ParameterGroup group)
    {
        double squares = 0;
        foreach (double value in parameters[group])
        {
            double deviation = value - group.Prior.Mean;
            squares += deviation * deviation;
        }

        return squares;
    }

    private void Add(ParameterGroup group)
    {
        if (group.Count == 0)
            return;
        groups.Add(group);
        for (int i = 0; i < group.Count; i++)
            rows[group.First + i] = Count + i;
        Count += group.Count;
    }
}

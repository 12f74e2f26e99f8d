using System.Runtime.InteropServices;
using Cnm.Geometry;

namespace Cnm.Likelihood.Search;

/// <summary>
/// The fits of one scene: the best of each hypothesis at each arrangement of the sources. It reuses its memory from
/// scene to scene.
/// </summary>
internal sealed class FitPool(CovarianceModel model, double beamwidthDeg)
{
    // More than this many fits never carry weight at once.
    private const int Capacity = 24;

    // Two fits share an arrangement if each source lies within three standard errors and a quarter beam of its twin.
    private const double SameModeStds = 3;
    private const double SameModeBeams = 0.25;

    private readonly List<SceneFit> fits = [];
    private readonly Stack<SceneFit> spare = [];

    public ReadOnlySpan<SceneFit> Fits => CollectionsMarshal.AsSpan(fits);

    /// <summary>The fit with the most evidence, if any could be made.</summary>
    public SceneFit? Best { get; private set; }

    public double BestEvidence => Best?.LogEvidence ?? double.NegativeInfinity;

    public void Clear()
    {
        foreach (SceneFit fit in fits)
            spare.Push(fit);
        fits.Clear();
        Best = null;
    }

    /// <summary>A fit to fill in, and then to <see cref="Offer"/>.</summary>
    public SceneFit Borrow() => spare.Count > 0 ? spare.Pop() : new SceneFit(model);

    /// <summary>Keeps a fit unless it was given up, or a better one of its kind is there.</summary>
    public void Offer(SceneFit fit)
    {
        int rival = IndexOfRival(fit);
        double toBeat = rival < 0 ? double.NegativeInfinity : fits[rival].LogEvidence;
        if (fit.LogEvidence <= toBeat)
        {
            spare.Push(fit);
            return;
        }

        if (fit.LogEvidence > BestEvidence)
            Best = fit;
        if (rival < 0)
        {
            fits.Add(fit);
            return;
        }

        spare.Push(fits[rival]);
        fits[rival] = fit;
    }

    /// <summary>Hands all fits over to a caller, who offers each again.</summary>
    public void MoveTo(List<SceneFit> taken)
    {
        taken.Clear();
        taken.AddRange(fits);
        fits.Clear();
        Best = null;
    }

    public bool AreSameMode(ReadOnlySpan<FoundSource> first, ReadOnlySpan<FoundSource> second)
    {
        Span<FoundSource> paired = stackalloc FoundSource[first.Length];
        first.CopyTo(paired);
        FoundSource.Align(paired, second);
        for (int d = 0; d < paired.Length; d++)
        {
            double byErrors = SameModeStds * (paired[d].ArcStdDeg + second[d].ArcStdDeg);
            if (paired[d].Direction.AngleToDeg(second[d].Direction) > Math.Min(byErrors, SameModeBeams * beamwidthDeg))
                return false;
        }

        return true;
    }

    // The fit that a new one would replace: its twin, or in a full pool the worst.
    private int IndexOfRival(SceneFit fit)
    {
        int worst = 0;
        for (int i = 0; i < fits.Count && double.IsFinite(fit.LogEvidence); i++)
        {
            if (fits[i].Hypothesis == fit.Hypothesis && AreSameMode(fits[i].Sources, fit.Sources))
                return i;
            if (fits[i].LogEvidence < fits[worst].LogEvidence)
                worst = i;
        }

        return fits.Count == Capacity ? worst : -1;
    }
}

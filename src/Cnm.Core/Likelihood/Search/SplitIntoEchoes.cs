using Cnm.Geometry;
using Cnm.Signals.Cleaning;

namespace Cnm.Likelihood.Search;

/// <summary>
/// Splits a source into two coherent ones on an ideal array. Echoes share one eigenvector, so the subspace methods miss
/// them, and errors of the array can pass for them.
/// </summary>
internal sealed class SplitIntoEchoes(SceneFitter fitter) : ISearchMove
{
    // The halves start these shares of a beam to either side. Further apart, a scan tells them apart by itself.
    private static readonly double[] SplitBeams = [0.25, 0.5];

    private readonly FoundSource[] origin = new FoundSource[fitter.Model.Sources];
    private readonly FoundSource[] start = new FoundSource[fitter.Model.Sources];

    public string Name => "split a source into echoes";

    public void Try(SceneFit best)
    {
        Hypothesis expected = fitter.Space.Expected;
        bool isPlain = best.Explains && best.Hypothesis.EffectBits == expected.EffectBits;
        if (origin.Length < 2 || isPlain || HasEigenvalueForEachSource())
            return;

        Hypothesis plain = fitter.Space.PlainOf(best.Hypothesis);
        int moved = best.FaintestSource;
        best.Sources.CopyTo(origin, 0);
        SplitEach(plain, moved);
        if (plain.EffectBits == expected.EffectBits)
            return;

        // Two echoes in the plane look much like one source above it.
        foreach (ref FoundSource source in origin.AsSpan())
            source = source with { ElevationDeg = 0 };
        SplitEach(expected, moved);
    }

    private void SplitEach(Hypothesis plain, int moved)
    {
        Hypothesis echoes = plain with { Powers = SourcePowers.Correlated };
        for (int host = 0; host < origin.Length; host++)
        {
            if (host == moved)
                continue;

            foreach (double beams in SplitBeams)
            {
                origin.CopyTo(start, 0);
                fitter.Split(start, host, moved, beams);
                fitter.FitFromProposal(echoes, start);
            }
        }
    }

    private bool HasEigenvalueForEachSource()
    {
        double noise = SignalSubspace.MeanFrom(fitter.Scene.Eigen, origin.Length);
        double chance = Chance.MostEigenvalue(fitter.Scene.Sensors, fitter.Scene.Snapshots);
        return fitter.Scene.Eigen.Values[origin.Length - 1] > chance * noise;
    }
}

using Cnm.Geometry;
using Cnm.Signals.Cleaning;

namespace Cnm.Likelihood.Search;

/// <summary>
/// Tries the faintest source as the echo of each other, on an ideal array: to either side of it, and wherever a scan of
/// all pairs puts the two. Echoes share one eigenvector, so the subspace methods miss them, and errors of the array can
/// pass for them.
/// </summary>
internal sealed class PlaceEchoes(SceneFitter fitter) : ISearchMove
{
    // The halves of a split source start these shares of a beam to either side.
    private static readonly double[] SplitBeams = [0.25, 0.5];

    private readonly FoundSource[] origin = new FoundSource[fitter.Model.Sources];
    private readonly FoundSource[] start = new FoundSource[fitter.Model.Sources];

    public string Name => "place a source and its echo";

    public void Try(SceneFit best)
    {
        bool isAsExpected = best.Explains && fitter.Space.HasExpectedEffects(best.Hypothesis);
        if (origin.Length < 2 || isAsExpected || HasEigenvalueForEachSource())
            return;

        Hypothesis plain = fitter.Space.PlainOf(best.Hypothesis);
        int moved = best.FaintestSource;
        best.Sources.CopyTo(origin, 0);
        PairWithEach(plain, moved);
        if (fitter.Space.HasExpectedEffects(plain))
            return;

        // Two echoes in the plane look much like one source above it.
        foreach (ref FoundSource source in origin.AsSpan())
            source = source with { ElevationDeg = 0 };
        PairWithEach(fitter.Space.Expected, moved);
    }

    private void PairWithEach(Hypothesis plain, int moved)
    {
        Hypothesis echoes = plain with { Powers = SourcePowers.Correlated };
        for (int host = 0; host < origin.Length; host++)
        {
            if (host == moved)
                continue;

            ScanPair(echoes, host, moved);
            foreach (double beams in SplitBeams)
            {
                origin.CopyTo(start, 0);
                fitter.Split(start, host, moved, beams);
                fitter.FitFromProposal(echoes, start);
            }
        }
    }

    private void ScanPair(Hypothesis echoes, int host, int moved)
    {
        if (fitter.ProposalsFor(echoes).Pairs is not { } pairs)
            return;

        int held = 0;
        for (int d = 0; d < origin.Length; d++)
        {
            if (d == host || d == moved)
                continue;

            start[held] = origin[d];
            held++;
        }

        (Direction first, Direction second) = pairs.Best(fitter.Scene.Eigen, start.AsSpan(0, held));
        start[held] = FoundSource.At(first);
        start[held + 1] = FoundSource.At(second);
        fitter.FitFromProposal(echoes, start);
    }

    private bool HasEigenvalueForEachSource()
    {
        double noise = SignalSubspace.MeanFrom(fitter.Scene.Eigen, origin.Length);
        double chance = Chance.MostEigenvalue(fitter.Scene.Sensors, fitter.Scene.Snapshots);
        return fitter.Scene.Eigen.Values[origin.Length - 1] > chance * noise;
    }
}

using Cnm.Geometry;
using Cnm.Likelihood.Effects;

namespace Cnm.Likelihood.Search;

/// <summary>
/// Moves a source that could be spared: the faintest, one of two within a beam, or any whose part an effect may take
/// over. It goes to where most is left unexplained, or it splits another source in two.
/// </summary>
internal sealed class RelocateSource(SceneFitter fitter) : ISearchMove
{
    // The splits grow with the square of the sources.
    private const int MaxSourcesToSplit = 7;

    // The two halves of a split source start this share of a beam to either side.
    private const double SplitBeams = 1 / 8.0;

    private readonly ulong effectsLikeSources = fitter.Space.BitsOf(effect =>
        effect is SignalEffect or ColoredNoise or DiffuseNoise
    );
    private readonly FoundSource[] origin = new FoundSource[fitter.Model.Sources];
    private readonly FoundSource[] start = new FoundSource[fitter.Model.Sources];
    private readonly FoundSource[] withOneMore = new FoundSource[fitter.Model.Sources + 1];

    public string Name => "relocate a source";

    public void Try(SceneFit best)
    {
        // Correlated noise and an interferer can each look like a source.
        Hypothesis hypothesis = best.Hypothesis;
        bool anyCanBeSpared = hypothesis.Without(fitter.Space.Expected.EffectBits).HasAny(effectsLikeSources);
        if (origin.Length == 0 || !(anyCanBeSpared || Doubt.AboutSources(fitter, best)))
            return;

        int faintest = best.FaintestSource;
        best.Sources.CopyTo(origin, 0);
        origin.CopyTo(withOneMore, 0);
        fitter.ProposalsFor(hypothesis).PlaneWaves.Relocate(fitter.Scene, withOneMore, origin.Length);
        for (int moved = 0; moved < origin.Length; moved++)
        {
            // Of a close pair, moving either comes to the same.
            (int neighbour, double apartDeg) = FoundSource.Nearest(origin, origin[moved], except: moved);
            bool isInPair = apartDeg < fitter.BeamwidthDeg;
            if (anyCanBeSpared || moved == faintest || (isInPair && neighbour > moved))
                Relocate(hypothesis, moved, isInPair && !anyCanBeSpared ? neighbour : -1);
        }
    }

    private void Relocate(Hypothesis hypothesis, int moved, int partner)
    {
        Vacate(moved, partner);
        start[moved] = withOneMore[^1];
        fitter.FitWithAndWithoutEffects(hypothesis, start);
        if (origin.Length > MaxSourcesToSplit)
            return;

        for (int host = 0; host < origin.Length; host++)
        {
            if (host == moved)
                continue;
            Vacate(moved, partner);
            fitter.Split(start, host, moved, SplitBeams);
            fitter.FitWithAndWithoutEffects(hypothesis, start);
        }
    }

    // A partner that is left behind takes the middle of the pair.
    private void Vacate(int moved, int partner)
    {
        origin.CopyTo(start, 0);
        if (partner < 0)
            return;

        start[partner] = origin[partner].MovedTo(origin[partner].Direction.Midway(origin[moved].Direction));
    }
}

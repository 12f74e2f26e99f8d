using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Likelihood.Search;

/// <summary>
/// Explains scenes of one source count. It fits the expected hypothesis, and then goes down a list of moves, from the
/// top again whenever one gains, until none does.
/// </summary>
internal sealed class HypothesisSearch
{
    /// <summary>A move has gained if it raises the best log evidence by this much.</summary>
    public const double LeastGain = 1;

    // Bounds the time that a hopeless scene can take. An ordinary one needs about ten fits.
    private const int MaxFits = 200;

    private readonly ISearchMove[] moves;
    private readonly List<SearchStep> trace = [];

    /// <param name="fitter">What the moves work with.</param>
    /// <param name="isThorough">Whether to make the costly moves too, which seldom change a count.</param>
    public HypothesisSearch(SceneFitter fitter, bool isThorough)
    {
        Fitter = fitter;
        ISearchMove[] basic =
        [
            new RestartOnSphere(fitter),
            new Restart(fitter),
            new ExplainMisfit(fitter),
            new ChangeHypothesis(fitter),
            new PlaceEchoes(fitter),
        ];
        ISearchMove[] costly =
        [
            new ChangeHypothesisAtStart(fitter),
            new RestartWithRanges(fitter),
            new RelocateSource(fitter),
            new JumpToDouble(fitter),
        ];
        moves = isThorough ? [.. basic, .. costly] : basic;
    }

    public SceneFitter Fitter { get; }

    public SceneFit? Best => Fitter.Pool.Best;

    /// <summary>The moves of the last scene that made any fit.</summary>
    public IReadOnlyList<SearchStep> Trace => trace;

    public bool RanOutOfFits => Fitter.Attempts >= MaxFits;

    /// <summary>Searches a scene from a network's proposal, or from alternating projection if that is empty.</summary>
    /// <param name="scene">The scene.</param>
    /// <param name="proposed">The proposal.</param>
    /// <param name="plainRival">Where plain sources of another count explain it, the log evidence to reach.</param>
    public void Run(SceneStatistics scene, ReadOnlySpan<FoundSource> proposed, double? plainRival = null)
    {
        Fitter.Begin(scene, isGuided: !proposed.IsEmpty, plainRival);
        if (proposed.IsEmpty && Fitter.Model.Sources > 0)
            Fitter.ProposalsFor(Fitter.Space.Expected).PlaneWaves.Start(scene, Fitter.FirstStart);
        proposed.CopyTo(Fitter.FirstStart);
        foreach (ISearchMove move in moves)
            move.Reset();

        trace.Clear();
        Fitter.FitFromProposal(FirstHypothesis(proposed), Fitter.FirstStart);
        RunMoves();
    }

    /// <summary>
    /// Where no fit explains the scene, lets it count as so few snapshots that the best one just does, and searches on.
    /// A sharp wrong model then cannot outvote a plain one, and the error bars grow with the misfit.
    /// </summary>
    public void Temper()
    {
        if (Best is not { Explains: false } best)
            return;

        int attempts = Fitter.Attempts;
        Fitter.Temper(Math.Max(Fitter.Snapshots / best.Misfit, 1));
        trace.Add(new SearchStep("temper the likelihood", Fitter.Attempts - attempts, Gain: 0));
        foreach (ISearchMove move in moves)
            move.Reset();
        RunMoves();
    }

    private Hypothesis FirstHypothesis(ReadOnlySpan<FoundSource> proposed)
    {
        Hypothesis expected = Fitter.Space.Expected;
        foreach (FoundSource source in proposed)
        {
            if (source.ElevationDeg != 0 && Fitter.Space.MayLeavePlane)
                return expected.With(Fitter.Model.Elevations.Bit);
        }

        return expected;
    }

    private void RunMoves()
    {
        int next = 0;
        while (next < moves.Length && !RanOutOfFits && Best is { } best)
        {
            int attempts = Fitter.Attempts;
            double evidence = best.LogEvidence;
            moves[next].Try(best);

            double gain = Fitter.Pool.BestEvidence - evidence;
            if (Fitter.Attempts > attempts)
                trace.Add(new SearchStep(moves[next].Name, Fitter.Attempts - attempts, gain));
            next = gain > LeastGain ? 0 : next + 1;
        }
    }
}

/// <summary>One move of a search: how many fits it made, and how much log evidence it gained.</summary>
internal readonly record struct SearchStep(string Move, int Fits, double Gain);

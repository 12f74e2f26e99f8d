using Cnm.Geometry;

namespace Cnm.Audio;

/// <summary>
/// Finds the modes of the onsets' votes, one after another, and tells talkers from their echoes. An echo rises at the
/// same moments as its talker and is fainter, so a mode counts only by the moments at which it is the strongest.
/// </summary>
internal sealed class Talkers(Microphones microphones, AudioScan scan)
{
    // A mode takes with it the cells that lie within two and a half times their scatter.
    private static readonly double LeastAgreementOfOwnCell = Math.Exp(-3);

    // Beside the first mode's votes, a talker needs this share. Fainter modes are worth a look only as fillers.
    private const double LeastShare = 0.04;
    private const double LeastShareOfFiller = 0.01;

    // A mode at a talker's bearing needs far more, since the floor and the ceiling echo from there.
    private const double LeastShareAtSameBearing = 0.7;

    // Fewer cells than this are one chance rise of the noise, smoothed over its neighbours.
    private const double LeastCells = 6;

    // Steady noise has chance onsets, but next to none of them is very loud.
    private const double LeastVeryLoudShare = 0.1;

    // The votes of sound that comes from all sides have modes too, but none gathers so many of them.
    private const double LeastShareOfAllVotes = 0.15;

    // The share of the cells' scatter that is the same for all of them, from simulated rooms.
    private const double SteadyShareOfScatter = 0.3;

    // Each cell is smoothed with its neighbours.
    private const double CellsPerIndependentOne = 9;

    // Each talker may leave one rim of cells that is no mode of its own.
    private const int TriesPerTalker = 2;

    /// <summary>The modes, strongest first, and each with whether it is a talker.</summary>
    public List<HeardSource> Find(OnsetVotes all, int most)
    {
        List<Mode> modes = Modes(all, most).FindAll(mode => mode.VeryLoudShare >= LeastVeryLoudShare);
        double[] strengths = [.. modes.Select(mode => mode.WeightWhereStrongest(modes))];
        List<HeardSource> found = [];
        foreach (int index in Enumerable.Range(0, modes.Count).OrderByDescending(index => strengths[index]))
        {
            HeardSource source = Describe(modes[index]);
            bool mayBeEcho = found.Any(other => other.IsSupported && source.IsAboveOrBelow(other, microphones));
            double neededShare = mayBeEcho ? LeastShareAtSameBearing : LeastShare;
            bool standsOut = modes[0].Weight >= LeastShareOfAllVotes * modes[0].Votes.Sum(vote => vote.Cell.Weight);
            bool isTalker =
                standsOut && modes[index].Cells >= LeastCells && strengths[index] >= neededShare * strengths.Max();
            found.Add(source with { IsSupported = isTalker });
        }

        return found;
    }

    private List<Mode> Modes(OnsetVotes all, int most)
    {
        List<Mode> modes = [];
        OnsetVotes left = all;
        for (int tries = 0; tries < TriesPerTalker * most && left.Count > 0; tries++)
        {
            Direction peak = scan.Highest(left.Density);
            Vote[] votes = left.For(peak);
            if (modes.Count > 0 && votes.Sum(vote => vote.Weight) < LeastShareOfFiller * modes[0].Weight)
                break;

            // Among all the cells, the rim of an earlier mode leads back up to it.
            Direction top = modes.Count == 0 ? peak : scan.Climb(all.Density, peak);
            if (modes.All(mode => microphones.Distance(mode.Direction, top) > OnsetVotes.Scatter))
                modes.Add(new Mode(top, votes));
            left = left.Against(peak, LeastAgreementOfOwnCell);
        }

        return modes;
    }

    // A misfit of m at a sharpness of s is what an error of √m/s in the direction would leave.
    private HeardSource Describe(Mode mode)
    {
        double misfit = mode.Votes.Sum(vote => vote.Weight * vote.Misfit);
        double squaredSharpness = mode.Votes.Sum(vote =>
            vote.Weight * Math.Pow(microphones.Sharpness(vote.Cell.Hertz), 2)
        );
        double scatter = Math.Sqrt(misfit / squaredSharpness);
        double chanceError = scatter / Math.Sqrt(mode.Cells / CellsPerIndependentOne);
        return new HeardSource(mode.Direction, chanceError, SteadyShareOfScatter * scatter);
    }

    private sealed class Mode(Direction direction, Vote[] votes)
    {
        private readonly Dictionary<long, double> weightsByMoment = votes
            .GroupBy(vote => vote.Cell.Moment)
            .ToDictionary(moment => moment.Key, moment => moment.Sum(vote => vote.Weight));

        public Direction Direction => direction;

        public Vote[] Votes => votes;

        public double Weight { get; } = votes.Sum(vote => vote.Weight);

        /// <summary>How many cells of equal weight its votes are worth.</summary>
        public double Cells => Weight * Weight / votes.Sum(vote => vote.Weight * vote.Weight);

        public double VeryLoudShare => votes.Where(vote => vote.Cell.IsVeryLoud).Sum(vote => vote.Weight) / Weight;

        public double WeightWhereStrongest(List<Mode> all) =>
            weightsByMoment
                .Where(own => all.All(mode => mode.weightsByMoment.GetValueOrDefault(own.Key) <= own.Value))
                .Sum(own => own.Value);
    }
}

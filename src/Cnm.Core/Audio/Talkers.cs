using Cnm.Geometry;

namespace Cnm.Audio;

/// <summary>
/// Finds the modes of the onsets' votes, one after another, and tells talkers from their echoes. An echo rises at the
/// same moments as its talker and is fainter, so a mode counts only by the moments at which it is the strongest.
/// </summary>
/// <param name="microphones">The array.</param>
/// <param name="scan">Where talkers can be.</param>
/// <param name="aliasHz">The frequency from which a cell may fit several directions.</param>
/// <param name="lobeRadius">Half the least distance between a direction and its alias.</param>
internal sealed class Talkers(Microphones microphones, AudioScan scan, double aliasHz, double lobeRadius)
{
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

    // Two microphones give any noise a direction. Its votes lie evenly, where a talker's stand well above their mean.
    private const double LeastPeakOverMean = 1.7;

    // A mode with less of its weight below the aliasing frequency is in doubt if another lobe gathers nearly as much.
    private const double LeastUnaliasedShare = 0.1;
    private const double RivalLobeShare = 0.9;

    // The share of the cells' scatter that is the same for all of them, from simulated rooms.
    private const double SteadyShareOfScatter = 0.3;

    // Each cell is smoothed with its neighbours.
    private const double CellsPerIndependentOne = 9;

    // Each talker may leave one rim of cells that is no mode of its own.
    private const int TriesPerTalker = 2;

    /// <summary>The modes, strongest first, and each with whether it is a talker.</summary>
    public List<HeardSource> Find(OnsetVotes all, int most)
    {
        List<VoteMode> modes = Modes(all, most).FindAll(mode => mode.VeryLoudShare >= LeastVeryLoudShare);
        double[] strengths = [.. modes.Select(mode => mode.WeightWhereStrongest(modes))];
        List<HeardSource> found = [];
        foreach (int index in Enumerable.Range(0, modes.Count).OrderByDescending(index => strengths[index]))
        {
            HeardSource source = Describe(modes[index]);
            bool mayBeEcho = found.Any(other => other.IsSupported && source.IsAboveOrBelow(other, microphones));
            double neededShare = mayBeEcho ? LeastShareAtSameBearing : LeastShare;
            bool standsOut =
                modes[0].ShareOfCells >= LeastShareOfAllVotes && modes[0].PeakOverMean >= LeastPeakOverMean;
            bool isTalker =
                standsOut && modes[index].Cells >= LeastCells && strengths[index] >= neededShare * strengths.Max();
            found.Add(source with { IsSupported = isTalker });
        }

        return found;
    }

    private List<VoteMode> Modes(OnsetVotes all, int most)
    {
        List<VoteMode> modes = [];
        OnsetVotes left = all;
        for (int tries = 0; tries < TriesPerTalker * most && left.Count > 0; tries++)
        {
            // Most of what is left is too faint to be worth a climb.
            float[] density = left.Density(scan.Grid);
            Direction start = scan.Grid.Highest(density);
            if (modes.Count > 0 && density.Max() < LeastShareOfFiller * modes[0].Weight)
                break;

            Direction peak = scan.Climb(left.Density, start);
            Vote[] votes = left.For(peak);

            (OnsetVotes own, left) = left.Split(votes);

            // Among all the cells, the rim of an earlier mode leads back up to it.
            Direction top = modes.Count == 0 ? peak : scan.Climb(all.Density, peak);
            if (modes.Any(mode => microphones.Distance(mode.Direction, top) <= OnsetVotes.Scatter))
                continue;

            modes.Add(
                new VoteMode(top, votes, microphones)
                {
                    PeakOverMean = density.Max() / density.Average(),
                    MayBeAlias = IsMostlyAliased(votes) && HasRivalLobe(own, peak),
                }
            );
        }

        return modes;
    }

    private static HeardSource Describe(VoteMode mode)
    {
        double chanceError = mode.Scatter / Math.Sqrt(mode.Cells / CellsPerIndependentOne);
        return new HeardSource(mode.Direction, chanceError, SteadyShareOfScatter * mode.Scatter)
        {
            MayBeAlias = mode.MayBeAlias,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsMostlyAliased(Vote[] votes)
    {
        double surplus = 0;
        foreach (Vote vote in votes)
            surplus += vote.Weight * ((vote.Cell.Hertz <= aliasHz ? 1 : 0) - LeastUnaliasedShare);
        return surplus < 0;
    }

    private bool HasRivalLobe(OnsetVotes own, Direction peak)
    {
        float[] density = own.Density(scan.Grid);
        double rival = RivalLobeShare * density.Max();
        return scan
            .Grid.Directions.Where((at, i) => density[i] >= rival && microphones.Distance(at, peak) > lobeRadius)
            .Any();
    }
}

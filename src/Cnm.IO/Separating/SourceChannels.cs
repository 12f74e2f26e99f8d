using Cnm.Geometry;

namespace Cnm.IO.Separating;

/// <summary>Keeps each source of a recording on one output channel from window to window.</summary>
/// <param name="mostChannels">How many channels there may be, unless one window has more sources.</param>
internal sealed class SourceChannels(int mostChannels)
{
    // A source further than this from every channel is a new one, while there are channels to spare.
    private const double SameSourceDeg = 20;

    // Two sources this close may be taken for each other, so their channels go on at their last rates.
    private const double ConfusableDeg = 4;

    // An alpha-beta filter, near critical damping, that follows a rate over some ten windows.
    private const double BearingGain = 0.5;
    private const double RateGain = 0.1;

    private readonly List<Channel> channels = [];

    /// <summary>
    /// The channel of each of a window's sources. New channels are numbered in the order of the angles.
    /// </summary>
    public int[] Assign(DoaEstimate estimate)
    {
        Direction[] sources =
        [
            .. estimate.AnglesDeg.Select(
                (angleDeg, d) => new Direction(angleDeg, estimate.FittedElevationsDeg?[d] ?? 0)
            ),
        ];
        Direction[] expected = [.. channels.Select(channel => channel.Expected)];
        int[] assigned = Nearest(expected, sources);
        int spare =
            Math.Max(mostChannels, sources.Length) - channels.Count - assigned.Count(at => at >= expected.Length);
        for (int d = 0; d < sources.Length; d++)
        {
            bool hasChannel = assigned[d] < expected.Length;
            bool isFar = hasChannel && IsFar(expected[assigned[d]], sources[d], estimate.ElevationsDeg is not null);
            if (hasChannel && !(isFar && spare > 0))
            {
                bool isConfusable = expected.Count(at => at.AngleToDeg(expected[assigned[d]]) < ConfusableDeg) > 1;
                channels[assigned[d]] = Followed(channels[assigned[d]], sources[d], isFar, isConfusable);
                continue;
            }

            spare -= hasChannel ? 1 : 0;
            assigned[d] = channels.Count;
            channels.Add(new Channel(sources[d], RateDeg: 0));
        }

        foreach (int silent in Enumerable.Range(0, expected.Length).Except(assigned))
        {
            // A source that has merged with another goes on, and one that has fallen silent waits where it was.
            bool isHidden = sources.Any(source => source.AngleToDeg(expected[silent]) < ConfusableDeg);
            channels[silent] = new Channel(expected[silent], isHidden ? channels[silent].RateDeg : 0);
        }

        return assigned;
    }

    // An elevation that was not asked for tells two sources apart, but it comes and goes with the fit.
    private static bool IsFar(Direction expected, Direction source, bool hasElevations)
    {
        Direction compared = hasElevations ? source : source with { ElevationDeg = expected.ElevationDeg };
        return expected.AngleToDeg(compared) > SameSourceDeg;
    }

    /// <summary>Each source's partner among the channels, or an index beyond them if there are too few.</summary>
    private static int[] Nearest(Direction[] expected, Direction[] sources)
    {
        int count = Math.Max(expected.Length, sources.Length);
        var partners = new int[count];
        Assignment.Match(Padded(expected), Padded(sources), partners);
        return partners[..sources.Length];

        Direction[] Padded(Direction[] directions) =>
            [.. directions, .. Enumerable.Repeat(new Direction(double.NaN), count - directions.Length)];
    }

    private static Channel Followed(Channel channel, Direction source, bool isFar, bool isConfusable)
    {
        double surpriseDeg = Bearing.WrapDeg(source.BearingDeg - channel.Expected.BearingDeg);
        if (isFar)
            return new Channel(source, RateDeg: 0);
        if (isConfusable && Math.Abs(surpriseDeg) < ConfusableDeg)
            return channel with { Last = channel.Expected };

        Direction smoothed = source with { BearingDeg = channel.Expected.BearingDeg + (BearingGain * surpriseDeg) };
        return new Channel(smoothed, channel.RateDeg + (RateGain * surpriseDeg));
    }

    /// <summary>Where a channel's source last was, and how far its bearing turns in a window.</summary>
    private sealed record Channel(Direction Last, double RateDeg)
    {
        public Direction Expected => Last with { BearingDeg = Last.BearingDeg + RateDeg };
    }
}

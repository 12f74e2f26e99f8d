using Cnm.Geometry;

namespace Cnm.Audio;

/// <summary>A peak of the onsets' density, and the sums over the votes for it.</summary>
internal sealed class VoteMode
{
    private readonly Dictionary<long, double> weightsByMoment = [];
    private readonly double squaredWeights;
    private readonly double veryLoudWeight;
    private readonly double misfit;
    private readonly double squaredSharpness;
    private readonly double weightOfAllCells;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public VoteMode(Direction direction, Vote[] votes, Microphones microphones)
    {
        Direction = direction;
        foreach (Vote vote in votes)
        {
            double sharpness = microphones.Sharpness(vote.Cell.Hertz);
            Weight += vote.Weight;
            squaredWeights += vote.Weight * vote.Weight;
            veryLoudWeight += vote.Cell.IsVeryLoud ? vote.Weight : 0;
            misfit += vote.Weight * vote.Misfit;
            squaredSharpness += vote.Weight * sharpness * sharpness;
            weightOfAllCells += vote.Cell.Weight;
            weightsByMoment[vote.Cell.Moment] = weightsByMoment.GetValueOrDefault(vote.Cell.Moment) + vote.Weight;
        }
    }

    public Direction Direction { get; }

    public double Weight { get; }

    /// <summary>How many cells of equal weight its votes are worth.</summary>
    public double Cells => Weight * Weight / squaredWeights;

    /// <summary>Its share of what the cells that could vote for it weigh.</summary>
    public double ShareOfCells => Weight / weightOfAllCells;

    /// <summary>Its density over the mean of all directions.</summary>
    public double PeakOverMean { get; init; }

    public bool MayBeAlias { get; init; }

    public double VeryLoudShare => veryLoudWeight / Weight;

    /// <summary>
    /// How far its cells lie from it, as a <see cref="Microphones.Distance"/>. A misfit of m at a sharpness of s is
    /// what an error of √m/s in the direction would leave.
    /// </summary>
    public double Scatter => Math.Sqrt(misfit / squaredSharpness);

    /// <summary>Its weight at the moments at which no other mode has more.</summary>
    public double WeightWhereStrongest(List<VoteMode> modes)
    {
        double sum = 0;
        foreach ((long moment, double weight) in weightsByMoment)
        {
            if (modes.TrueForAll(mode => mode.weightsByMoment.GetValueOrDefault(moment) <= weight))
                sum += weight;
        }

        return sum;
    }
}

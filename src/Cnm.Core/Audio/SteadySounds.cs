using Cnm.Geometry;

namespace Cnm.Audio;

/// <summary>
/// Finds sources that have no onsets, such as a tone or a fan, by maximum likelihood on each bin's covariance. It adds
/// one source at a time, and moves each in turn to its best direction beside the others.
/// </summary>
internal sealed class SteadySounds
{
    // Noise reaches this once in ten thousand windows, over the ten or so bearings that a small array resolves: ln 10⁵.
    private const double LeastEvidence = 11.5;

    // By chance a bin's power gains a quarter of a nat, with this variance once Hann's overlap of bins is allowed for.
    private const double ChanceGainOfBin = 0.25;
    private const double ChanceVarianceOfBin = 0.6;
    private const double ChanceDeviations = 4;

    // In nats for each cell. A real room's noise is never quite the same from all sides, and gains less than this.
    private const double LeastGainOfCell = 0.03;

    // A further source must have nearly the strongest one's power in its own bins, which an echo has not. Or it must
    // gain so much for each cell as only a source in a dry room can.
    private const double LeastProminence = 0.8;
    private const double GainBeyondEchoes = 0.5;

    // The share of a source's power below the aliasing frequency that settles its lobe.
    private const double LeastUnaliasedShare = 0.1;

    // The share of the reverberation's amplitude that acts as one fixed echo, from simulated rooms.
    private const double SteadyShareOfEchoes = 0.1;

    private const int Rounds = 3;

    private readonly Microphones microphones;
    private readonly BinModel[] bins;
    private readonly List<Direction> directions = [];

    public SteadySounds(Microphones microphones, IEnumerable<BinCovariance> covariances)
    {
        this.microphones = microphones;
        bins = [.. covariances.Select(bin => new BinModel(microphones, bin))];
        for (int round = 0; round < Rounds; round++)
            Array.ForEach(bins, bin => bin.FitPowers());
    }

    /// <summary>The sources that the bins support and that have at least some power, the strongest first.</summary>
    public List<HeardSource> Count(AudioScan scan, int most, double aliasHz, double leastPower = 0)
    {
        List<HeardSource> supported = [];
        while (bins.Length > 0 && directions.Count < most)
        {
            double[] before = Array.ConvertAll(bins, bin => bin.Cost());
            Add(scan);
            for (int round = 0; round < Rounds; round++)
                Refine(scan);

            HeardSource[] sources = [.. directions.Select((_, d) => Describe(d, aliasHz))];

            // Further updates alone lower the cost too, which is no gain of the source's.
            double[] without =
            [
                .. bins.Select((bin, index) => Math.Min(before[index], bin.CostWithout(sources.Length - 1))),
            ];
            double[] gains = [.. bins.Select((bin, index) => without[index] - bin.Cost())];
            bool isNoEcho = gains.Average() >= GainBeyondEchoes || Prominence(sources.Length - 1) >= LeastProminence;
            if (!IsSignificant(gains) || !isNoEcho || !AreDistinct(sources))
                break;

            IEnumerable<int> loudEnough = Enumerable.Range(0, sources.Length).Where(d => PowerOf(d) >= leastPower);
            supported = [.. loudEnough.OrderByDescending(PowerOf).Select(d => sources[d] with { IsSupported = true })];
        }

        return supported;
    }

    /// <summary>Takes a source as given.</summary>
    public void Assume(Direction direction)
    {
        Release(directions.Count);
        directions.Add(direction);
        Place(directions.Count - 1, direction);
    }

    /// <summary>Adds the source that gains most, however little that is.</summary>
    public Direction Add(AudioScan scan)
    {
        Release(directions.Count);
        Direction best = scan.Highest(Gains);
        directions.Add(best);
        Place(directions.Count - 1, best);
        return best;
    }

    /// <summary>What a first source would gain in each direction.</summary>
    public float[] FirstGains(SteeringBank bank)
    {
        Release(0);
        return Gains(bank);
    }

    private float[] Gains(SteeringBank bank)
    {
        var gains = new float[bank.Length];
        foreach (BinModel bin in bins)
            bin.AddGains(bank, gains);
        return gains;
    }

    private void Release(int source) => Array.ForEach(bins, bin => bin.Release(source));

    private void Place(int source, Direction direction)
    {
        directions[source] = direction;
        foreach (BinModel bin in bins)
            bin.Place(source, direction);
    }

    private void Refine(AudioScan scan)
    {
        for (int d = 0; d < directions.Count; d++)
        {
            Release(d);
            Place(d, scan.Climb(Gains, directions[d]));
        }
    }

    private bool IsSignificant(double[] gains)
    {
        double evidence = bins.Select((bin, index) => bin.Bin.Snapshots * gains[index]).Sum();
        double byChance =
            (ChanceGainOfBin * bins.Length) + (ChanceDeviations * Math.Sqrt(ChanceVarianceOfBin * bins.Length));
        return gains.Average() >= LeastGainOfCell && evidence >= byChance + LeastEvidence;
    }

    private bool AreDistinct(HeardSource[] sources)
    {
        for (int d = 0; d < sources.Length; d++)
        {
            HeardSource source = sources[d];
            if (sources[..d].Any(other => source.IsAboveOrBelow(other, microphones)))
                return false;
        }

        return true;
    }

    private double Prominence(int source) =>
        bins.Sum(bin => Math.Pow(bin.Powers[source], 2)) / bins.Sum(bin => bin.Powers[source] * bin.Powers.Max());

    private double PowerOf(int source) => bins.Sum(bin => bin.Bin.Power * bin.Powers[source]);

    private HeardSource Describe(int source, double aliasHz)
    {
        double information = 0;
        double weights = 0;
        double unaliased = 0;
        double echoes = 0;
        double direct = 0;
        foreach (BinModel bin in bins)
        {
            // The Cramér-Rao bound of one source, for which all else is noise.
            double power = bin.Powers[source];
            double arraySnr = microphones.Count * power / (bin.DiffusePower + bin.NoisePower);
            double squaredSharpness = Math.Pow(microphones.Sharpness(bin.Bin.Hertz), 2);
            information += bin.Bin.Snapshots * squaredSharpness * arraySnr * arraySnr / (1 + arraySnr);

            double weight = power * power;
            weights += weight;
            unaliased += bin.Bin.Hertz <= aliasHz ? weight : 0;
            echoes += weight * bin.DiffusePower;
            direct += weight * power * squaredSharpness;
        }

        double roomError = SteadyShareOfEchoes * Math.Sqrt(echoes / direct);
        return new HeardSource(directions[source], 1 / Math.Sqrt(information), roomError)
        {
            MayBeAlias = unaliased < LeastUnaliasedShare * weights,
        };
    }
}

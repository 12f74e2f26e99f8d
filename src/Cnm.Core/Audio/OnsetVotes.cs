using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Audio;

/// <summary>What one cell says of one direction.</summary>
/// <param name="Cell">The cell.</param>
/// <param name="Misfit">The share of its wave that the direction leaves unexplained.</param>
/// <param name="Agreement">One where no direction fits it better, and near zero for another source's cell.</param>
internal readonly record struct Vote(OnsetCell Cell, double Misfit, double Agreement)
{
    public double Weight => Cell.Weight * Agreement;
}

/// <summary>
/// The density of onset cells over directions. A cell votes for every direction that fits it about as well as its best
/// one does, so a cell above the aliasing frequency votes for all its lobes, and only the true one gathers the others'.
/// </summary>
internal sealed class OnsetVotes
{
    /// <summary>How far echoes scatter the cells of one talker, as a <see cref="Microphones.Distance"/>.</summary>
    public const double Scatter = 0.12;

    // A vote is as wide as that scatter, or as the microphones' own errors of some 4°, but well within one lobe.
    private const double NarrowestVote = 0.005;
    private const double WidestVote = 0.15;

    // A cell that no direction fits so well holds two waves in step.
    private const double LeastFit = 0.8;

    // So many cells come from a few separate onsets, which no one echo spoils.
    private const int LeastCellsToJudge = 30;

    // A direction owns the cells that lie within two and a half times the scatter.
    private static readonly double LeastAgreementOfOwnCell = Math.Exp(-3);

    private readonly Microphones microphones;

    // In the order of their frequencies, so that a bank is tuned once for each bin.
    private readonly Voter[] voters;

    public OnsetVotes(Microphones microphones, IEnumerable<OnsetCell> cells, SteeringBank grid)
    {
        this.microphones = microphones;
        voters = [.. cells.OrderBy(cell => cell.Hertz).Select(cell => new Voter(cell, WidthAt(cell.Hertz)))];
        ForEachFit(grid, (index, fits) => voters[index].BestFit = Highest(fits));
        TypicalFit = MedianFit(voters);
        voters = Array.FindAll(voters, voter => voter.BestFit >= LeastFit);
    }

    private OnsetVotes(Microphones microphones, Voter[] voters)
    {
        this.microphones = microphones;
        this.voters = voters;
    }

    private delegate void FitsOfCell(int index, Span<float> fits);

    public int Count => voters.Length;

    /// <summary>
    /// How well its best direction fits a clear onset, as a weighted median. It is one where there are too few to tell.
    /// </summary>
    public double TypicalFit { get; } = 1;

    public float[] Density(SteeringBank bank)
    {
        var density = new float[bank.Length];
        ForEachFit(bank, (index, fits) => AddVote(voters[index], fits, density));
        return density;
    }

    public Vote[] For(Direction direction)
    {
        var votes = new Vote[voters.Length];
        ForEachFit(new SteeringBank(microphones, [direction]), (index, fits) =>
            votes[index] = voters[index].On(fits[0])
        );
        return votes;
    }

    /// <summary>Parts the cells into those that a direction owns and the rest, by their votes for it.</summary>
    public (OnsetVotes Own, OnsetVotes Others) Split(Vote[] votes)
    {
        Voter[] own = [.. voters.Where((_, index) => votes[index].Agreement >= LeastAgreementOfOwnCell)];
        Voter[] rest = [.. voters.Where((_, index) => votes[index].Agreement < LeastAgreementOfOwnCell)];
        return (new OnsetVotes(microphones, own), new OnsetVotes(microphones, rest));
    }

    /// <summary>
    /// The density, where each source's cells vote only within some distance of it, and so not for its aliases.
    /// </summary>
    public DirectionScore DensityWithoutAliases(IEnumerable<Direction> sources, double lobeRadius)
    {
        List<(Direction Source, OnsetVotes Cells)> owned = [];
        OnsetVotes rest = this;
        foreach (Direction source in sources)
        {
            (OnsetVotes own, rest) = rest.Split(rest.For(source));
            owned.Add((source, own));
        }

        return bank =>
        {
            float[] density = rest.Density(bank);
            foreach ((Direction source, OnsetVotes cells) in owned)
            {
                float[] part = cells.Density(bank);
                foreach ((int i, Direction direction) in bank.Directions.Index())
                    density[i] += microphones.Distance(direction, source) < lobeRadius ? part[i] : 0;
            }

            return density;
        };
    }

    private static double MedianFit(Voter[] voters)
    {
        Voter[] clear = [.. voters.Where(voter => voter.Cell.IsVeryLoud).OrderBy(voter => voter.BestFit)];
        if (clear.Length < LeastCellsToJudge)
            return 1;

        double weightAbove = clear.Sum(voter => voter.Cell.Weight) / 2;
        foreach (Voter voter in clear)
        {
            weightAbove -= voter.Cell.Weight;
            if (weightAbove <= 0)
                return voter.BestFit;
        }

        return clear[^1].BestFit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddVote(Voter voter, Span<float> fits, Span<float> density)
    {
        // Far smaller exponentials would be slow to compute, and add nothing.
        var leastExponent = new Vector<float>(-30);
        Span<Vector<float>> source = fits.AsVectors();
        Span<Vector<float>> sums = density.AsVectors();
        for (int i = 0; i < source.Length; i++)
        {
            Vector<float> exponent = (source[i] - new Vector<float>(voter.BestFit)) / voter.Width;
            sums[i] += Vector.Exp(Vector.MaxNative(exponent, leastExponent)) * (float)voter.Cell.Weight;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Highest(Span<float> fits)
    {
        Vector<float> lanes = default;
        foreach (Vector<float> part in fits.AsVectors())
            lanes = Vector.MaxNative(lanes, part);

        float highest = 0;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
            highest = Math.Max(highest, lanes[lane]);
        return highest;
    }

    // Near its peak a fit falls by (sharpness × distance)².
    private float WidthAt(double hertz) =>
        (float)Math.Min((2 * Math.Pow(microphones.Sharpness(hertz) * Scatter, 2)) + NarrowestVote, WidestVote);

    /// <summary>Gives each cell's fit to each direction: the share of its wave that a plane wave explains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ForEachFit(SteeringBank bank, FitsOfCell use)
    {
        var fits = new float[bank.Length];
        for (int index = 0; index < voters.Length; index++)
        {
            OnsetCell cell = voters[index].Cell;
            if (index == 0 || cell.Hertz != voters[index - 1].Cell.Hertz)
                bank.Tune(cell.Hertz);
            Array.Clear(fits);
            bank.AddPower(cell.Phases, fits);
            use(index, fits);
        }
    }

    private sealed class Voter(OnsetCell cell, float width)
    {
        public OnsetCell Cell => cell;

        public float Width => width;

        public float BestFit { get; set; }

        public Vote On(float fit) => new(cell, Math.Max(1 - fit, 0), Math.Exp((fit - BestFit) / width));
    }
}

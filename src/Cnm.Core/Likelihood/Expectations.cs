using Cnm.Geometry;

namespace Cnm.Likelihood;

/// <summary>
/// What to expect of a scene before seeing it: a model's training conditions, or else those of any real capture.
/// Everything else stays possible, and the data can overrule these odds.
/// </summary>
internal sealed class Expectations(SensorArray array, Conditions conditions)
{
    /// <summary>The probability of something that the conditions always have.</summary>
    public const double Usual = 0.9;

    // The same for something that they sometimes have, or never have.
    private const double Occasional = 0.3;
    private const double Unforeseen = 0.001;

    // Mixed conditions stand for real captures, in which nothing is as rare as in a simulation.
    private const double UnforeseenInRealCaptures = 0.01;

    // Real sources seldom arrive equally strong, and half of the correlated ones are echoes with a phase of their own.
    private const double UnequalInRealCaptures = 0.8;
    private const double EchoesAmongCorrelated = 0.5;

    // The log odds of sources unlike all that were expected, and how far beyond the expected that begins to hold.
    private const double UnexpectedLogOdds = -5;
    private const double FarOutsideDeg = 20;
    private const double FarApartDb = 16;
    private const double LeastExpectedSpreadDb = 10;

    // A few powers that are drawn from a band seldom span more of it than this.
    private const double UsualShareOfSpread = 0.75;

    private readonly double minSeparationDeg = conditions.SeparationDeg?.Min ?? conditions.MinSeparationDeg;

    public Conditions Conditions => conditions;

    public AngleRange Field { get; } = conditions.FieldOfViewOn(array);

    /// <summary>Where sources may lie off the x-y plane, or null if the array cannot tell.</summary>
    public SphereGrid? Sphere { get; init; }

    /// <summary>Whether the plane is no likelier than any other elevation. Otherwise sources are often in it.</summary>
    public bool IsAlwaysElevated { get; init; }

    /// <summary>What a real capture may hold, for an array that has no model.</summary>
    public static Conditions AnyCapture(AngleRange view) =>
        new()
        {
            Mixed = true,
            FieldOfView = view,
            NoiseColor = new Interval(0, 0.99),
            Correlation = new Interval(0, 1),
            Imperfections = new Interval(0, 1.5),
            PowerSpreadDb = new Interval(0, 20),
        };

    /// <summary>The prior probability of something, by whether the conditions have it.</summary>
    public double ProbabilityOf(bool isInConditions) =>
        (isInConditions, conditions.Mixed) switch
        {
            (true, false) => Usual,
            (true, true) => Occasional,
            (false, true) => UnforeseenInRealCaptures,
            (false, false) => Unforeseen,
        };

    /// <summary>
    /// The same for something that real captures seldom need, even if mixed conditions have it for training.
    /// </summary>
    public double ProbabilityOfRare(bool isInConditions) => ProbabilityOf(isInConditions && !conditions.Mixed);

    public double ProbabilityOf(SourcePowers powers)
    {
        bool hasSpread = conditions.PowerSpreadDb.Max > 0;
        double unequal = hasSpread && conditions.Mixed ? UnequalInRealCaptures : ProbabilityOf(hasSpread);
        double correlated = ProbabilityOf(conditions.Correlation.Max > 0);
        double inPhase = conditions.Mixed ? 1 - EchoesAmongCorrelated : 1 - UnforeseenInRealCaptures;
        double regular = (1 - unequal) * inPhase;
        return powers switch
        {
            SourcePowers.Equal => (1 - correlated) * (1 - unequal),
            SourcePowers.Unequal => (1 - correlated) * unequal,
            SourcePowers.EquallyCorrelated => correlated * regular,
            _ => correlated * (1 - regular),
        };
    }

    /// <summary>
    /// Counts against sources that lie outside the field, too close together or too far apart in power.
    /// </summary>
    public double LogOddsOf(ReadOnlySpan<FoundSource> sources, double powerSpreadDb)
    {
        double expectedSpreadDb = Math.Max(UsualShareOfSpread * conditions.PowerSpreadDb.Max, LeastExpectedSpreadDb);
        double logOdds = UnexpectedLogOdds * Math.Clamp((powerSpreadDb - expectedSpreadDb) / FarApartDb, 0, 1);

        // One source outside the field shows that the field is no limit, so a second one costs nothing more.
        double outside = 0;
        for (int d = 0; d < sources.Length; d++)
        {
            outside = Math.Min(outside, LogOddsAt(sources[d].AngleDeg));
            for (int e = 0; e < d; e++)
            {
                double apartDeg = sources[d].Direction.AngleToDeg(sources[e].Direction);
                if (apartDeg < minSeparationDeg)
                    logOdds += UnexpectedLogOdds * (1 - (apartDeg / minSeparationDeg));
            }
        }

        return logOdds + outside;
    }

    /// <summary>The log odds of a bearing against one inside the field of view.</summary>
    public double LogOddsAt(double angleDeg)
    {
        double outsideDeg = Math.Abs(Bearing.WrapDeg(angleDeg - Field.CenterDeg)) - (Field.WidthDeg / 2);
        return UnexpectedLogOdds * Math.Clamp(outsideDeg / FarOutsideDeg, 0, 1);
    }
}

namespace Cnm.Scenarios;

/// <summary>The paper's scenarios, its two joint models, and the mixture that the default model trains on.</summary>
internal static class BuiltInScenarios
{
    // Rounding keeps the values of a sweep short, so that 0.1 + 2·0.1 is written 0.3.
    private const int ValueDecimals = 6;

    private static readonly SensorArray PaperArray = SensorArray.Linear(8);

    public static IReadOnlyList<Scenario> All { get; } = Create();

    private static Scenario[] Create()
    {
        Scenario nearField = Varying("near-field", new Interval(5, 49), [5, 8, 12, 17, 23, 30, 38, 49]);
        Scenario ofdm = Varying("ofdm", new Interval(0, 0.9), Steps(0.1, 0.1, 9));
        return
        [
            Varying("snr", new Interval(-10, 30), Steps(-10, 5, 9)),
            Varying("snapshots", new Interval(1, 400), [2, 10, 30, 50, 100, 150, 200, 300, 400]),
            Varying("colored-noise", new Interval(0, 0.99), Steps(0, 0.09, 12)),
            Varying("sources", new Interval(1, 5), Steps(1, 1, 5)),
            Varying("separation", new Interval(2, 20), Steps(2, 1.5, 13), new Conditions { Sources = 2 }),
            Varying("correlated", new Interval(0, 1), Steps(0, 0.1, 11)),
            Varying("imperfections", new Interval(0, 1.5), Steps(0, 0.25, 7)),
            nearField,
            Joint(nearField, JointParameter.Range),
            ofdm,
            Joint(ofdm, JointParameter.Carrier),
            General(),
        ];
    }

    private static Scenario General()
    {
        var mixture = new Conditions
        {
            Mixed = true,
            Snapshots = new Interval(4, 2000),
            Sources = new Interval(1, 5),
            NoiseColor = new Interval(0, 0.99),
            Correlation = new Interval(0, 1),
            Imperfections = new Interval(0, 1.5),
            PowerSpreadDb = new Interval(0, 20),
            Range = new Interval(5, 49),
        };
        Scenario overSnr = Varying("snr", new Interval(-10, 40), Steps(-10, 10, 6), mixture);
        return overSnr with { Name = "general" };
    }

    private static Scenario Joint(Scenario pinned, JointParameter parameter) =>
        pinned with
        {
            Name = $"{pinned.Name}-joint",
            Joint = parameter,
        };

    private static Scenario Varying(string condition, Interval range, double[] values, Conditions? others = null)
    {
        Conditions training = (others ?? new Conditions()).With(condition, range);
        return new Scenario(condition, PaperArray, training) { Varied = condition, Values = values.AsReadOnly() };
    }

    private static double[] Steps(double first, double step, int count) =>
        [.. Enumerable.Range(0, count).Select(i => Math.Round(first + (i * step), ValueDecimals))];
}

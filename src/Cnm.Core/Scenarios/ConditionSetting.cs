namespace Cnm.Scenarios;

/// <summary>A condition as plans and the command line know it: its name, and the values that it may have.</summary>
internal sealed record ConditionSetting(
    string Name,
    Interval Allowed,
    Func<Conditions, Interval?> Get,
    Func<Conditions, Interval, Conditions> Set
)
{
    public static IReadOnlyList<ConditionSetting> All { get; } =
    [
        Real("snr", -100, 100, c => c.SnrDb, (c, value) => c with { SnrDb = value }),
        Count("snapshots", 10_000_000, c => c.Snapshots, (c, value) => c with { Snapshots = value }),
        Count("sources", Limits.Sensors, c => c.Sources, (c, value) => c with { Sources = value }),
        Real("colored-noise", 0, 0.9999, c => c.NoiseColor, (c, value) => c with { NoiseColor = value }),
        Real("correlated", 0, 1, c => c.Correlation, (c, value) => c with { Correlation = value }),
        Real("imperfections", 0, 3, c => c.Imperfections, (c, value) => c with { Imperfections = value }),
        Real("separation", 0.001, 180, c => c.SeparationDeg, (c, value) => c with { SeparationDeg = value }),
        Real("near-field", 1, 1e9, c => c.Range, (c, value) => c with { Range = value }),
        Real("ofdm", 0, Ofdm.MaxCarrier, c => c.Carrier, (c, value) => c with { Carrier = value }),
        Real("power-spread", 0, 100, c => c.PowerSpreadDb, (c, value) => c with { PowerSpreadDb = value }),
        Real("residual-error", 0, 1, c => c.ResidualError, (c, value) => c with { ResidualError = value }),
        Real("gain-error", 0, 1, c => c.GainError, (c, value) => c with { GainError = value }),
        Real("noise-spread", 0, 60, c => c.NoiseSpreadDb, (c, value) => c with { NoiseSpreadDb = value }),
        Real("angular-spread", 0, 20, c => c.AngularSpreadDeg, (c, value) => c with { AngularSpreadDeg = value }),
        Real("echoes", 0, 1, c => c.Echoes, (c, value) => c with { Echoes = value }),
        Real("dc-offset", 0, 100, c => c.DcOffset, (c, value) => c with { DcOffset = value }),
        Real("impulses", 0, 0.5, c => c.Impulses, (c, value) => c with { Impulses = value }),
        Real("elevation", -90, 90, c => c.Elevation, (c, value) => c with { Elevation = value }),
    ];

    private bool IsWhole { get; init; }

    /// <exception cref="CnmInputException">No condition has that name.</exception>
    public static ConditionSetting Named(string name) =>
        All.FirstOrDefault(setting => setting.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new CnmInputException(
            $"There is no condition '{name}'. Use one of: {string.Join(", ", Conditions.Names)}."
        );

    /// <exception cref="CnmInputException">The condition cannot have this value on any array.</exception>
    public void Check(Interval value)
    {
        if (!Allowed.Contains(value.Min) || !Allowed.Contains(value.Max) || value.Min > value.Max)
        {
            throw new CnmInputException(
                $"{Name} is {value}. It must lie from {Allowed.Min} to {Allowed.Max}, the smaller bound first."
            );
        }

        if (IsWhole && !(double.IsInteger(value.Min) && double.IsInteger(value.Max)))
            throw new CnmInputException($"{Name} is {value}. It must be a whole number.");
    }

    private static ConditionSetting Real(
        string name,
        double min,
        double max,
        Func<Conditions, Interval?> get,
        Func<Conditions, Interval, Conditions> set
    ) => new ConditionSetting(name, new Interval(min, max), get, set);

    private static ConditionSetting Count(
        string name,
        int max,
        Func<Conditions, Interval?> get,
        Func<Conditions, Interval, Conditions> set
    ) => Real(name, 1, max, get, set) with { IsWhole = true };
}

namespace Cnm;

/// <summary>A value that each scene draws uniformly between two bounds. A single number converts to a fixed one.</summary>
public readonly record struct Interval(double Min, double Max)
{
    internal bool IsFixed => Min == Max;

    internal double Middle => (Min + Max) / 2;

    /// <summary>The interval that holds one value.</summary>
    public static implicit operator Interval(double value) => new(value, value);

    /// <summary>The value, or <c>MIN:MAX</c>.</summary>
    public override string ToString() => IsFixed ? FormattableString.Invariant($"{Min}") : FormattableString.Invariant($"{Min}:{Max}");

    internal double At(double fraction) => Min + ((Max - Min) * fraction);

    /// <summary>One of the whole numbers in the interval, each for an equal share of the fractions in [0, 1).</summary>
    internal int WholeAt(double fraction) => (int)Math.Min(Max, Min + Math.Floor((Max - Min + 1) * fraction));

    internal bool Contains(double value) => value >= Min && value <= Max;
}

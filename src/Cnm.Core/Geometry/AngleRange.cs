using System.Globalization;
using Cnm.Geometry;

namespace Cnm;

/// <summary>A range of bearings in degrees. It may cross ±180°, as 150 to 210 does.</summary>
public readonly record struct AngleRange(double MinDeg, double MaxDeg)
{
    private const double RoundingDeg = 1e-9;

    /// <summary>Every bearing.</summary>
    public static AngleRange FullCircle => new AngleRange(-180, 180);

    internal double WidthDeg => MaxDeg - MinDeg;

    internal double CenterDeg => (MinDeg + MaxDeg) / 2;

    internal bool IsFullCircle => WidthDeg >= 360;

    /// <summary>Reads <c>MIN:MAX</c>.</summary>
    /// <exception cref="CnmInputException">The text is not such a range.</exception>
    public static AngleRange Parse(string text)
    {
        string[] bounds = text.Split(':');
        if (bounds.Length != 2 || !TryParse(bounds[0], out double min) || !TryParse(bounds[1], out double max))
        {
            throw new CnmInputException(
                $"'{text}' is not a range of angles. Write MIN:MAX in degrees, such as -60:60."
            );
        }

        return new AngleRange(min, max).Validated();
    }

    /// <summary>The range as <see cref="Parse"/> reads it.</summary>
    public override string ToString() => FormattableString.Invariant($"{MinDeg}:{MaxDeg}");

    internal AngleRange Validated()
    {
        if (WidthDeg is > 0 and <= 360 && MinDeg >= -360 && MaxDeg <= 360)
            return this;

        throw new CnmInputException(
            $"The range of angles {this} is not usable. Put the smaller angle first, within ±360° and at most 360° "
                + "apart."
        );
    }

    internal bool Contains(double degrees) => Math.Abs(OffCenterDeg(degrees)) <= (WidthDeg / 2) + RoundingDeg;

    /// <summary>The nearest bearing within the range.</summary>
    internal double Clamp(double degrees) =>
        IsFullCircle ? degrees : CenterDeg + Math.Clamp(OffCenterDeg(degrees), -WidthDeg / 2, WidthDeg / 2);

    /// <summary>Whether a bearing lies within a margin of an end of the range, or beyond it.</summary>
    internal bool IsAtEdge(double degrees, double marginDeg) =>
        !IsFullCircle && Math.Abs(OffCenterDeg(degrees)) > (WidthDeg / 2) - marginDeg;

    private double OffCenterDeg(double degrees) => Bearing.WrapDeg(degrees - CenterDeg);

    private static bool TryParse(string text, out double degrees) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out degrees);
}

using System.Text.Json.Serialization;
using Cnm.Geometry;
using MathNet.Numerics;

namespace Cnm.Networks;

/// <summary>
/// How far an angle moves from the likelihood's answer toward the guide's, by their standard errors σ and γ:
/// logistic(Offset + RatioSlope·ln(σ/γ) + SizeSlope·ln σ − DisagreementSlope·δ²/(σ² + γ²)), where δ is the difference
/// of the answers. The defaults weigh two independent estimates, and training sets them for each model.
/// </summary>
/// <param name="Offset">The log odds of the guide where both errors are one degree.</param>
/// <param name="RatioSlope">How much the odds follow the ratio of the errors.</param>
/// <param name="SizeSlope">How much they follow the likelihood's own error.</param>
/// <param name="StdScale">The factor that makes the error bars cover the truth as often as they claim.</param>
internal sealed record Fusion(double Offset = 0, double RatioSlope = 2, double SizeSlope = 0, double StdScale = 1)
{
    // The guide knows only its training conditions, so it cannot move an angle further than the likelihood allows.
    private const double MaxShiftInStds = 4;

    // A shift may itself be wrong, so the error bar grows to hold it within this many standard errors.
    private const double ShiftCoveredInStds = 3;

    /// <summary>
    /// How fast the guide loses its say where it contradicts a plain fit. On scenes unlike its training it can be
    /// far off and still sure, and even a small weight then spoils a precise answer.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double DisagreementSlope { get; init; }

    /// <param name="fitted">The likelihood's answer.</param>
    /// <param name="guide">The guide's.</param>
    /// <param name="isPlainFit">
    /// Whether the fit needed only the effects that are always expected. Any other may have taken one effect for
    /// another, and a guide that disagrees with it is often right.
    /// </param>
    public FoundSource Blend(FoundSource fitted, FoundSource guide, bool isPlainFit)
    {
        double logRatio = Math.Log(fitted.StdDeg / guide.StdDeg);
        double logOdds = Offset + (RatioSlope * logRatio) + (SizeSlope * Math.Log(fitted.StdDeg));
        double offsetDeg = guide.OffsetFrom(fitted);
        double allowedDeg = double.Hypot(fitted.StdDeg, guide.StdDeg);
        if (isPlainFit)
            logOdds -= DisagreementSlope * Math.Pow(offsetDeg / allowedDeg, 2);
        double guideWeight = SpecialFunctions.Logistic(logOdds);

        double shiftDeg = guideWeight * offsetDeg;
        double maxShiftDeg = MaxShiftInStds * fitted.StdDeg;
        double stdDeg = StdScale * double.Lerp(fitted.StdDeg, guide.StdDeg, guideWeight);
        if (!isPlainFit)
            stdDeg = double.Hypot(stdDeg, SpreadBetweenDeg(offsetDeg, allowedDeg, guideWeight));
        return fitted with
        {
            AngleDeg = fitted.AngleDeg + Math.Clamp(shiftDeg, -maxShiftDeg, maxShiftDeg),
            StdDeg = double.Hypot(stdDeg, shiftDeg / ShiftCoveredInStds),
        };
    }

    // Where two answers lie further apart than their errors allow, either may be the right one. This is the standard
    // deviation of that choice.
    private static double SpreadBetweenDeg(double offsetDeg, double allowedDeg, double guideWeight)
    {
        double excess = Math.Pow(offsetDeg, 2) - Math.Pow(allowedDeg, 2);
        return Math.Sqrt(guideWeight * (1 - guideWeight) * Math.Max(excess, 0));
    }
}

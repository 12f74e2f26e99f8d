using Cnm.Geometry;

namespace Cnm.Tracking;

/// <summary>
/// Compares how one source's angles scatter from window to window with their error bars. Echoes make them scatter
/// more. An array's own errors widen the bars but are the same in every window, so averaging cannot remove them.
/// </summary>
internal sealed class Scatter
{
    // The second difference of independent errors has 1 + 4 + 1 times their variance, and steady motion adds nothing.
    private const double SecondDifferenceVariance = 6;

    // The ratio is a mean over this many windows, which chance leaves within a factor of two.
    private const int Memory = 32;
    private const double ChanceFactor = 2;

    // One jump counts as at most three standard deviations.
    private const double LargestSample = 9;

    private double ratio = 1;
    private int samples = 1;
    private double lastDeg;
    private double lastStepDeg;
    private double windowsSinceLast;
    private int anglesInARow;

    /// <summary>The factor by which the angles' variance exceeds that of their error bars; at least one.</summary>
    public double Inflation => Math.Max(ratio, 1);

    /// <summary>The share of an error bar's variance that does not change from window to window.</summary>
    public double LastingShare => Math.Max(1 - (ChanceFactor * ratio), 0);

    public void Advance(double windows) => windowsSinceLast += windows;

    public void Add(MeasuredAngle measured)
    {
        anglesInARow = windowsSinceLast == 1 ? Math.Min(anglesInARow + 1, 3) : 1;
        double stepDeg = Bearing.WrapDeg(measured.Deg - lastDeg);
        if (anglesInARow == 3)
        {
            double bendDeg = stepDeg - lastStepDeg;
            double sample = bendDeg * bendDeg / (SecondDifferenceVariance * measured.BarDeg * measured.BarDeg);
            samples = Math.Min(samples + 1, Memory);
            ratio += (Math.Min(sample, LargestSample * Inflation) - ratio) / samples;
        }

        lastDeg = measured.Deg;
        lastStepDeg = stepDeg;
        windowsSinceLast = 0;
    }
}

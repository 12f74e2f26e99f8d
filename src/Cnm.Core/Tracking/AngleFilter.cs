using System.Numerics.Tensors;

namespace Cnm.Tracking;

/// <summary>
/// Follows one angle with interacting multiple models (Blom and Bar-Shalom, 1988). A window may last a millisecond or
/// a second, so no one Kalman filter suits every stream: three run side by side, and the measurements weigh them.
/// </summary>
internal sealed class AngleFilter
{
    private const int Models = 3;

    // A new source may move this many degrees in a window, as a standard deviation.
    private const double FirstRateStd = 2;

    // A source keeps to one kind of motion for about a thousand windows.
    private const double SwitchProbability = 0.0005;

    // A fit that wrongly takes two close sources for equally strong is both sharper and further off than its
    // neighbours in time. So no variance counts as less than the geometric mean of about this many before it.
    private const double VarianceMemory = 3;

    // How much the rate changes in a window, in degrees: for a steady source, a turning one and an erratic one.
    private static readonly double[] Agilities = [0.002, 0.05, 1];

    private readonly SteadyMotion[] motions = new SteadyMotion[Models];
    private readonly double[] probabilities = new double[Models];
    private readonly Scatter scatter = new();
    private double lastBarDeg;
    private double usualVariance;

    public AngleFilter(MeasuredAngle first)
    {
        var start = new SteadyMotion(first.Deg, Rate: 0, first.Variance, Covariance: 0, FirstRateStd * FirstRateStd);
        Array.Fill(motions, start);
        Array.Fill(probabilities, 1.0 / Models);
        Motion = start;
        usualVariance = first.Variance;
        Note(first);
    }

    /// <summary>The state of all models together.</summary>
    public SteadyMotion Motion { get; private set; }

    /// <summary>The standard error, with the part of the error bars that no averaging removes.</summary>
    public double StdDeg => Math.Sqrt(Motion.AngleVariance + (scatter.LastingShare * lastBarDeg * lastBarDeg));

    public void Predict(double windows)
    {
        for (int model = 0; model < Models; model++)
            motions[model] = motions[model].Predicted(windows, Agilities[model]);
        scatter.Advance(windows);
        Motion = SteadyMotion.Mix(motions, probabilities);
    }

    /// <summary>The log of the probability density that the prediction gives a measurement.</summary>
    public double LogDensity(MeasuredAngle measured) => Weigh(measured, stackalloc double[Models]);

    public void Update(MeasuredAngle measured)
    {
        Weigh(measured, probabilities);
        for (int model = 0; model < Models; model++)
            motions[model] = motions[model].Updated(measured.Deg, VarianceOf(measured));
        Motion = SteadyMotion.Mix(motions, probabilities);
        Note(measured);
        Interact();
    }

    /// <summary>Moves the angle, and notes that it lies about there. That restrains only the erratic models.</summary>
    public void Confine(double shiftDeg, double withinDeg)
    {
        foreach (ref SteadyMotion motion in motions.AsSpan())
            motion = motion with { AngleDeg = motion.AngleDeg + shiftDeg };

        var place = new MeasuredAngle(Motion.AngleDeg + shiftDeg, withinDeg, withinDeg * withinDeg);
        Weigh(place, probabilities);
        foreach (ref SteadyMotion motion in motions.AsSpan())
            motion = motion.Updated(place.Deg, VarianceOf(place));
        Motion = SteadyMotion.Mix(motions, probabilities);
    }

    private double VarianceOf(MeasuredAngle measured) => Math.Max(measured.Variance, usualVariance) * scatter.Inflation;

    private void Note(MeasuredAngle measured)
    {
        scatter.Add(measured);
        lastBarDeg = measured.BarDeg;
        usualVariance *= Math.Pow(measured.Variance / usualVariance, 1 / VarianceMemory);
    }

    // Writes each model's probability given the measurement, and returns the measurement's log density.
    private double Weigh(MeasuredAngle measured, Span<double> posterior)
    {
        Span<double> logs = stackalloc double[Models];
        for (int model = 0; model < Models; model++)
            logs[model] =
                Math.Log(probabilities[model]) + motions[model].LogDensity(measured.Deg, VarianceOf(measured));

        double largest = TensorPrimitives.Max<double>(logs);
        for (int model = 0; model < Models; model++)
            posterior[model] = Math.Exp(logs[model] - largest);
        double total = TensorPrimitives.Sum<double>(posterior);
        TensorPrimitives.Divide(posterior, total, posterior);
        return largest + Math.Log(total);
    }

    // Each model starts again from the states that could switch to it. This follows only a measurement, so that a
    // source out of sight is expected to go on as it did.
    private void Interact()
    {
        ReadOnlySpan<SteadyMotion> before = [motions[0], motions[1], motions[2]];
        ReadOnlySpan<double> posterior = [probabilities[0], probabilities[1], probabilities[2]];
        Span<double> weights = stackalloc double[Models];
        for (int to = 0; to < Models; to++)
        {
            for (int from = 0; from < Models; from++)
                weights[from] =
                    posterior[from] * (from == to ? 1 - ((Models - 1) * SwitchProbability) : SwitchProbability);
            probabilities[to] = TensorPrimitives.Sum<double>(weights);
            TensorPrimitives.Divide(weights, probabilities[to], weights);
            motions[to] = SteadyMotion.Mix(before, weights);
        }
    }
}

using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Networks;
using Cnm.Signals;
using MathNet.Numerics.Statistics;

namespace Cnm.Training.Calibration;

/// <summary>
/// What one labelled source says about the array's gains c at its label: cᴴ·Form·c/‖c‖² is MUSIC's J, and should be
/// zero.
/// </summary>
/// <param name="Label">Where the source was.</param>
/// <param name="Form">diag(a₀)ᴴ·Eₙ·Eₙᴴ·diag(a₀).</param>
/// <param name="NoiseShare">The J of gains chosen at random.</param>
/// <param name="Variance">The J that the capture's noise alone leaves.</param>
/// <param name="Captures">How many captures it averages.</param>
internal sealed record Sighting(
    Direction Label,
    ComplexMatrix Form,
    double NoiseShare,
    double Variance,
    int Captures = 1
)
{
    /// <summary>The J that no calibration removes: a quieter sighting than this earns no more weight.</summary>
    public const double VarianceFloor = 0.003;

    public double AngleDeg => Label.BearingDeg;

    public double Weight => VarianceFloor / (VarianceFloor + (Variance / Captures));

    public static Sighting Of(NominalManifold nominal, SceneStatistics scene, int sources, Direction label)
    {
        int sensors = scene.Sensors;
        var columns = new ComplexMatrix(sensors, 2);
        ComplexColumn response = columns[0];
        ComplexColumn signalGains = columns[1];
        nominal.Steer(SourcePoint.At(label), response);

        var form = new ComplexMatrix(sensors, sensors);
        form.SetIdentity();
        for (int d = 0; d < sources; d++)
        {
            for (int m = 0; m < sensors; m++)
                signalGains[m] = Complex.Conjugate(response[m]) * scene.Eigen.Vectors[m, d];
            form.AddOuter(signalGains, signalGains, -1);
        }

        double noiseShare = 1 - ((double)sources / sensors);
        double variance = SubspaceError.OfWeakest(scene, sources) / sources;
        return new Sighting(label, form, noiseShare, variance);
    }

    /// <summary>
    /// One sighting for repeated captures, which tell more about the noise and no more about the echoes.
    /// </summary>
    public static Sighting Average(IReadOnlyList<Sighting> repeats)
    {
        Sighting first = repeats[0];
        double total = repeats.Sum(repeat => repeat.Weight);
        var form = new ComplexMatrix(first.Form.Rows, first.Form.Columns);
        double offsetDeg = 0;
        double riseDeg = 0;
        double variance = 0;
        foreach (Sighting repeat in repeats)
        {
            double share = repeat.Weight / total;
            offsetDeg += share * Bearing.WrapDeg(repeat.AngleDeg - first.AngleDeg);
            riseDeg += share * (repeat.Label.ElevationDeg - first.Label.ElevationDeg);
            variance += share * repeat.Variance;
            for (int column = 0; column < form.Columns; column++)
                form[column].Add(repeat.Form[column], share);
        }

        var label = new Direction(first.AngleDeg + offsetDeg, first.Label.ElevationDeg + riseDeg);
        return new Sighting(label, form, first.NoiseShare, variance, repeats.Count);
    }

    /// <summary>Cauchy weights, which halve where a misfit is some ratio times the median.</summary>
    public static double[] RobustWeights(IReadOnlyList<Sighting> sightings, double[] misfits, double ratio)
    {
        double halving = ratio * (misfits.Median() + VarianceFloor);
        return [.. sightings.Select((sighting, i) => sighting.Weight / (1 + (misfits[i] / halving)))];
    }

    /// <summary>MUSIC's J for some gains.</summary>
    public double Misfit(ComplexColumn gains)
    {
        double sum = 0;
        for (int column = 0; column < Form.Columns; column++)
            sum += (gains.Dot(Form[column]) * gains[column]).Real;
        return Math.Max(sum, 0) / gains.NormSquared();
    }

    /// <summary>J on a manifold, as a share of what gains chosen at random leave.</summary>
    public double Unexplained(CalibratedManifold manifold)
    {
        var gains = new ComplexMatrix(Form.Rows, 1);
        manifold.Gains(Label, gains[0]);
        return Misfit(gains[0]) / NoiseShare;
    }
}

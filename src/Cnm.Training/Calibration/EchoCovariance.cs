using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Training.Calibration;

/// <summary>What captures of one source hold beside that source: the mean of Π⊥·R·Π⊥ over their placements.</summary>
internal static class EchoCovariance
{
    // Some dozens of placements say little of the weakest directions, so this share of the power is taken to be white.
    private const double WhiteShare = 0.1;

    /// <summary>It has a mean diagonal of one, and the model file's single precision.</summary>
    public static ComplexMatrix Of(IManifold manifold, IEnumerable<Placement> placements)
    {
        int sensors = manifold.Array.Sensors;
        var sum = new ComplexMatrix(sensors, sensors);
        foreach (Placement placement in placements)
        {
            foreach (CalibrationCapture capture in placement.Captures)
                AddRest(manifold, capture, 1.0 / placement.Captures.Count, sum);
        }

        // Captures with neither echoes nor noise leave only rounding errors, which the floor drowns.
        double meanPower = Enumerable.Range(0, sensors).Average(m => sum[m, m].Real);
        double scale = (1 - WhiteShare) / Math.Max(meanPower, Sighting.VarianceFloor);
        for (int column = 0; column < sensors; column++)
        {
            for (int row = 0; row < sensors; row++)
            {
                Complex entry = (scale * sum[row, column]) + (row == column ? WhiteShare : 0);
                sum[row, column] = new Complex((float)entry.Real, (float)entry.Imaginary);
            }
        }

        return sum;
    }

    // With a of unit length and b = R·a, Π⊥·R·Π⊥ = R − a·bᴴ − b·aᴴ + (aᴴb)·a·aᴴ.
    private static void AddRest(IManifold manifold, CalibrationCapture capture, double weight, ComplexMatrix sum)
    {
        ComplexMatrix covariance = capture.Covariance!;
        var columns = new ComplexMatrix(sum.Rows, 2);
        ComplexColumn a = columns[0];
        ComplexColumn b = columns[1];
        manifold.Steer(SourcePoint.At(capture.Labels[0]), a);
        a.Set(a, 1 / Math.Sqrt(a.NormSquared()));
        b.SetProduct(covariance, a);

        for (int column = 0; column < sum.Columns; column++)
            sum[column].Add(covariance[column], weight);
        sum.AddOuter(a, b, -weight);
        sum.AddOuter(b, a, -weight);
        sum.AddOuter(a, a, weight * a.Dot(b).Real);
    }
}

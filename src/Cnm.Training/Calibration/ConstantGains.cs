using System.Runtime.CompilerServices;
using Cnm.Kernels;

namespace Cnm.Training.Calibration;

/// <summary>One gain for each channel, with the J that they leave at each sighting and its weighted sum.</summary>
internal sealed record GainFit(Complex[] Gains, double[] Misfits, double Cost);

/// <summary>Finds the gains that suit some sightings best, once the sensors' places have been chosen.</summary>
internal sealed class ConstantGains(Sighting[] sightings)
{
    /// <summary>
    /// So few parameters lose little by discounting a sighting early, and one wrong label among five must not bend
    /// them.
    /// </summary>
    public const double OutlierRatio = 4;
    public const int Reweightings = 2;

    private readonly int sensors = sightings[0].Form.Rows;
    private readonly ComplexMatrix sum = new(sightings[0].Form.Rows, sightings[0].Form.Rows);
    private readonly ComplexMatrix scratch = new(sightings[0].Form.Rows, 1);
    private readonly HermitianEigen eigen = new(sightings[0].Form.Rows);

    /// <param name="warps">For each sighting, the response at those places over the nominal response.</param>
    /// <param name="fitsGains">Whether the gains are free, or all one.</param>
    /// <param name="weights">How much each sighting counts.</param>
    public GainFit Fit(ComplexMatrix warps, bool fitsGains, double[] weights)
    {
        Complex[] gains = fitsGains ? BestGains(warps, weights) : [.. Enumerable.Repeat(Complex.One, sensors)];
        var misfits = new double[sightings.Length];
        double cost = 0;
        for (int i = 0; i < sightings.Length; i++)
        {
            for (int m = 0; m < sensors; m++)
                scratch[m, 0] = gains[m] * warps[m, i];
            misfits[i] = sightings[i].Misfit(scratch[0]);
            cost += weights[i] * misfits[i];
        }

        return new GainFit(gains, misfits, cost);
    }

    // The least eigenvector of Σ weight·diag(warp)ᴴ·Form·diag(warp).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex[] BestGains(ComplexMatrix warps, double[] weights)
    {
        double total = weights.Sum();
        sum.Clear();
        for (int i = 0; i < sightings.Length; i++)
        {
            for (int column = 0; column < sensors; column++)
            {
                Complex factor = weights[i] / total * warps[column, i];
                for (int row = 0; row < sensors; row++)
                    sum[row, column] += Complex.Conjugate(warps[row, i]) * sightings[i].Form[row, column] * factor;
            }
        }

        eigen.Decompose(sum);
        return [.. Enumerable.Range(0, sensors).Select(m => eigen.Vectors[m, sensors - 1])];
    }
}

using System.Numerics.Tensors;
using Cnm.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace Cnm.Separation;

/// <summary>
/// Learns each talker's filter from the cells that the talker owns, with the room's echoes and the microphones' errors
/// in them. The outputs share out each cell, the shares weigh a covariance S of the talker and Q of all else, and the
/// next weights are Q⁻¹·S·e₀ / tr Q⁻¹·S: an MVDR beamformer that needs no steering vector.
/// </summary>
internal sealed class TalkerMasks(SoundSample sample, ComplexMatrix[] weights)
{
    // In simulated rooms more rounds gain nothing.
    private const int Rounds = 8;

    // Of a bin's mean power. A small array needs all but this of its dynamic range at low frequencies.
    private const double Loading = 1e-4;

    private readonly int talkers = weights[0].Columns;

    /// <summary>Replaces the weights of every bin that holds any sound.</summary>
    public void Refine()
    {
        for (int round = 0; round < Rounds; round++)
        {
            double[][] activities = Activities();
            for (int bin = 0; bin < sample.Bins; bin++)
                Update(bin, activities);
        }
    }

    private static double Square(double value) => value * value;

    /// <summary>Each talker's share of each frame, over all bins. It keeps the bins from trading talkers.</summary>
    private double[][] Activities()
    {
        double[][] activities = NewShares();
        for (int bin = 0; bin < sample.Bins; bin++)
        {
            double[][] shares = Normalized(OutputPowers(bin));
            for (int d = 0; d < talkers; d++)
                TensorPrimitives.Add(activities[d], shares[d], activities[d]);
        }

        return Normalized(activities);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(int bin, double[][] activities)
    {
        // Squares push each cell toward the one talker who is loudest in it and in its frame.
        double[][] masks = Normalized(OutputPowers(bin));
        for (int d = 0; d < talkers; d++)
        {
            for (int frame = 0; frame < sample.Frames; frame++)
                masks[d][frame] = Square(masks[d][frame] * Square(activities[d][frame]));
        }

        Matrix<Complex>[] owned = Array.ConvertAll(Normalized(masks), mask => sample.Scatter(bin, mask).ToMathNet());
        Matrix<Complex> all = owned.Aggregate((sum, part) => sum + part);
        double power = all.Trace().Real / all.RowCount;
        if (!(power > 0))
            return;

        all += CreateMatrix.DenseDiagonal<Complex>(all.RowCount, Loading * power);
        for (int d = 0; d < talkers; d++)
        {
            Matrix<Complex> ratio = (all - owned[d]).Solve(owned[d]);
            double trace = ratio.Trace().Real;
            for (int m = 0; m < all.RowCount; m++)
                weights[bin][m, d] = trace > 0 ? ratio[m, 0] / trace : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] OutputPowers(int bin)
    {
        double[][] powers = NewShares();
        for (int frame = 0; frame < sample.Frames; frame++)
        {
            ComplexColumn cell = sample.Cell(frame, bin);
            for (int d = 0; d < talkers; d++)
            {
                Complex output = weights[bin][d].Dot(cell);
                powers[d][frame] = (output.Real * output.Real) + (output.Imaginary * output.Imaginary);
            }
        }

        return powers;
    }

    /// <summary>Scales the talkers' values in each frame to a sum of one, unless all are zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] Normalized(double[][] values)
    {
        for (int frame = 0; frame < sample.Frames; frame++)
        {
            double sum = 0;
            for (int d = 0; d < talkers; d++)
                sum += values[d][frame];
            for (int d = 0; d < talkers && sum > 0; d++)
                values[d][frame] /= sum;
        }

        return values;
    }

    private double[][] NewShares() => [.. Enumerable.Range(0, talkers).Select(_ => new double[sample.Frames])];
}

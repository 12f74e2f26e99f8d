using System.Runtime.Intrinsics;
using Cnm.Kernels;
using MathNet.Numerics.LinearAlgebra;
using static Cnm.Tests.Matrices;

namespace Cnm.Tests;

[Trait("Category", "Kernel")]
public class CovarianceKernelTests
{
    private readonly Random random = new(5);

    [Theory]
    [InlineData(2, 1)]
    [InlineData(3, 7)]
    [InlineData(5, 523)]
    [InlineData(6, 258)]
    [InlineData(8, 200)]
    [InlineData(9, 64)]
    [InlineData(13, 777)]
    public void Each_way_of_summing_equals_the_plain_product(int sensors, int snapshots)
    {
        Complex32[] samples = Scene(sensors, snapshots, snrDb: 0);
        Matrix<Complex> expected = PlainProduct(samples, sensors);

        AssertClose(expected, SummedBy(new PlanarProducts<double>(sensors)), 1e-13);
        AssertClose(expected, SummedBy(new PlanarProducts<float>(sensors)), 1e-6);
        AssertClose(expected, SummedBy(new InterleavedProducts(sensors)), 1e-6);

        Matrix<Complex> SummedBy(SnapshotProducts products)
        {
            var covariance = new ComplexMatrix(sensors, sensors);

            // What an earlier scene left behind must not matter.
            products.Sum(Scene(sensors, 600, snrDb: 0), 0, 600);
            products.Sum(samples, 0, snapshots);
            products.Write(1, covariance);
            Assert.Equal(covariance[1, 1].Real, products.EnergyOf(1), 1e-9);
            return covariance.ToMathNet();
        }
    }

    [Theory]
    [InlineData(5, 20_000)]
    [InlineData(8, 1000)]
    [InlineData(24, 600)]
    public void Rounding_stays_far_below_chance_in_every_direction_at_any_signal_level(int sensors, int snapshots)
    {
        foreach (int snrDb in new[] { 0, 20, 30, 35, 38, 41, 60, 100 })
        {
            Complex32[] samples = Scene(sensors, snapshots, snrDb);
            var kernel = new CovarianceKernel(sensors);

            AssertRoundingIsBelowChance(kernel, samples, sensors);
            if (snrDb <= 20)
                Assert.True(kernel.UsedSinglePrecision);
        }
    }

    [Theory]
    [InlineData(1e-30, 0)]
    [InlineData(1e-20, 0)]
    [InlineData(1e-13, 0)]
    [InlineData(1e17, 0)]
    [InlineData(1e20, 0)]
    [InlineData(1e30, 0)]
    [InlineData(1, 50)]
    [InlineData(1, 1e4)]
    public void Any_scale_and_any_offset_keep_the_noise_floor(double scale, double offset)
    {
        foreach (int sensors in new[] { 5, 16 })
        {
            Complex32[] plain = Scene(sensors, 4200, snrDb: 10);
            Complex32[] samples = Array.ConvertAll(plain, x => (Complex32)((x.ToComplex() + offset) * scale));

            AssertRoundingIsBelowChance(new CovarianceKernel(sensors), samples, sensors);
        }
    }

    [Fact]
    public void A_loud_burst_after_a_quiet_start_is_summed_in_double_precision()
    {
        const int Sensors = 5;
        const int Count = 8192;
        Complex32[] samples = Scene(Sensors, Count, snrDb: 0);
        for (int m = 0; m < Sensors; m++)
            samples[(m * Count) + 5000] *= 1e6f;
        var kernel = new CovarianceKernel(Sensors);

        AssertRoundingIsBelowChance(kernel, samples, Sensors);
        Assert.False(kernel.UsedSinglePrecision);
    }

    [Theory]
    [InlineData(5, 270_001, 10)]
    [InlineData(40, 9001, 10)]
    [InlineData(40, 9001, 60)]
    public void Threads_share_a_large_scene_without_changing_a_bit(int sensors, int snapshots, int snrDb)
    {
        Complex32[] samples = Scene(sensors, snapshots, snrDb);
        var kernel = new CovarianceKernel(sensors);
        var alone = new ComplexMatrix(sensors, sensors);
        var shared = new ComplexMatrix(sensors, sensors);
        double energy = kernel.Compute(samples, alone, threads: 1);

        Assert.Equal(1, samples.Sum(x => x.ToComplex().Power()) / sensors / energy, 1e-6);
        foreach (int threads in new[] { 2, 3, 64 })
        {
            Assert.Equal(energy, kernel.Compute(samples, shared, threads));
            Assert.Equal(alone.ToMathNet(), shared.ToMathNet());
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(11)]
    public void Row_products_equal_plain_dot_products_on_512_bit_vectors_too(int rows)
    {
        const int Stride = 48;
        const int Columns = 12;
        var shape = new RowProducts.Shape(rows, Length: 32, Stride);
        double[] a = [.. Enumerable.Range(0, Columns * Stride).Select(_ => (double)random.Next(-9, 10))];
        double[] b = [.. Enumerable.Range(0, Columns * Stride).Select(_ => (double)random.Next(-9, 10))];
        float[] singleA = Array.ConvertAll(a, x => (float)x);
        float[] singleB = Array.ConvertAll(b, x => (float)x);
        var sums = new double[rows * Columns];

        RowProducts.Add<Simd512<double>, Vector512<double>, double>(a, b, shape, sums, Columns, lowerOnly: false);
        RowProducts.Add<Simd512<float>, Vector512<float>, float>(
            singleA,
            singleB,
            shape,
            sums,
            Columns,
            lowerOnly: false
        );
        RowProducts.Add<double>(a, b, shape, sums, Columns, lowerOnly: false);

        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < rows; j++)
            {
                double dot = Enumerable.Range(0, shape.Length).Sum(k => a[(i * Stride) + k] * b[(j * Stride) + k]);
                Assert.Equal(3 * dot, sums[(i * Columns) + j]);
            }
        }
    }

    // Chance moves a whitened covariance by M/√T in this norm.
    private static void AssertRoundingIsBelowChance(CovarianceKernel kernel, Complex32[] samples, int sensors)
    {
        var covariance = new ComplexMatrix(sensors, sensors);

        double energy = kernel.Compute(samples, covariance);

        Matrix<Complex> expected = PlainProduct(samples, sensors) / energy;
        Matrix<Complex> whitening = expected.Cholesky().Factor.Inverse();
        Matrix<Complex> error = whitening * (covariance.ToMathNet() - expected) * whitening.ConjugateTranspose();
        Assert.InRange(error.FrobeniusNorm(), 0, 0.03 * sensors / Math.Sqrt(samples.Length / sensors));
    }

    private static Matrix<Complex> PlainProduct(Complex32[] samples, int sensors)
    {
        int count = samples.Length / sensors;
        return CreateMatrix.Dense(sensors, sensors, Entry);

        Complex Entry(int row, int column)
        {
            Complex sum = 0;
            for (int t = 0; t < count; t++)
                sum +=
                    samples[(row * count) + t].ToComplex()
                    * Complex.Conjugate(samples[(column * count) + t].ToComplex());
            return sum;
        }
    }

    // One plane wave in noise of unit power.
    private Complex32[] Scene(int sensors, int snapshots, double snrDb)
    {
        Complex[] wave =
        [
            .. Enumerable.Range(0, sensors).Select(m => Math.Pow(10, snrDb / 20) * ComplexMath.Phasor(m)),
        ];
        var samples = new Complex32[sensors * snapshots];
        for (int t = 0; t < snapshots; t++)
        {
            Complex signal = random.Gaussian();
            for (int m = 0; m < sensors; m++)
                samples[(m * snapshots) + t] = (Complex32)((signal * wave[m]) + random.Gaussian());
        }

        return samples;
    }
}

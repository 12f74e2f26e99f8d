using Cnm.Kernels;
using MathNet.Numerics.LinearAlgebra;
using static Cnm.Tests.Matrices;

namespace Cnm.Tests;

/// <summary>Against Math.NET. CI runs every test of the category Kernel again with hardware intrinsics off.</summary>
[Trait("Category", "Kernel")]
public class MatrixKernelTests
{
    private readonly Random random = new(5);

    public static TheoryData<int> Sizes => [2, 3, 5, 8, 13, 33, 64];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Eigenvectors_rebuild_full_deficient_and_diagonal_matrices(int size)
    {
        Matrix<Complex>[] matrices = [RandomCovariance(size, 2 * size), RandomCovariance(size, 1), Identity(size)];
        foreach (Matrix<Complex> matrix in matrices)
        {
            var eigen = new HermitianEigen(size);

            eigen.Decompose(ComplexMatrix.From(matrix));

            Matrix<Complex> vectors = eigen.Vectors.ToMathNet();
            Matrix<Complex> values = CreateMatrix.Diagonal([.. eigen.Values.Select(value => (Complex)value)]);
            AssertClose(matrix, vectors * values * vectors.ConjugateTranspose(), 1e-11);
            AssertClose(Identity(size), vectors.ConjugateTranspose() * vectors, 1e-12);
            Assert.Equal(eigen.Values.OrderDescending(), eigen.Values);
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    [InlineData(99)]
    public void Complex_Cholesky_and_its_inverse_equal_MathNet(int size)
    {
        Matrix<Complex> matrix = RandomCovariance(size, 2 * size);
        var lower = ComplexMatrix.From(matrix);
        var inverse = new ComplexMatrix(size, size);

        double logDeterminant = Cholesky.Factor(lower, size);
        Cholesky.Invert(lower, inverse);

        Assert.Equal(matrix.Cholesky().DeterminantLn.Real, logDeterminant, 1e-9);
        AssertClose(matrix.Cholesky().Factor.Inverse(), inverse.ToMathNet(), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Real_Cholesky_solves_and_inverts_as_MathNet_does(int size)
    {
        Matrix<double> matrix = RandomCovariance(size, 2 * size).Real();
        double[] rightSide = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble())];

        // The right side is one more row. What stands in the padding must not matter.
        int stride = Simd.Pad(size + 1);
        var system = new double[(size + 1) * stride];
        Array.Fill(system, 7);
        for (int row = 0; row < size; row++)
            matrix.Row(row).ToArray().CopyTo(system, row * stride);
        rightSide.CopyTo(system, size * stride);

        Cholesky.Factor(system, stride, size, size + 1, new double[stride]);
        double[] solution = system[(size * stride)..][..size];
        Cholesky.SolveTransposed(system, stride, solution);

        Assert.InRange((matrix.Solve(CreateVector.Dense(rightSide)) - CreateVector.Dense(solution)).L2Norm(), 0, 1e-9);
        Matrix<double> inverse = matrix.Inverse();
        for (int i = 0; i < size; i++)
            Assert.Equal(inverse[i, i], Cholesky.InverseDiagonal(system, stride, size, i, new double[stride]), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void General_eigenvalues_equal_MathNet(int size)
    {
        Matrix<Complex> matrix = CreateMatrix.Dense(size, size, (_, _) => random.Gaussian());
        var triangular = ComplexMatrix.From(matrix);

        SmallEigenvalues.Triangularize(triangular, size);

        AssertEachIsFound(matrix.Evd().EigenValues, triangular.ToMathNet().Diagonal(), 1e-8);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(15)]
    public void Root_finder_recovers_the_roots_that_a_polynomial_was_built_from(int count)
    {
        var roots = new Complex[count];
        Complex[] factor = [Complex.One];
        for (int i = 0; i < count; i++)
        {
            double radius = 0.6 + (0.39 * random.NextDouble());
            double phase = (i + random.NextDouble()) * 6 / count;
            roots[i] = Complex.FromPolarCoordinates(radius, phase);
            factor = [.. factor.Prepend(0).Zip(factor.Append(0), (shifted, same) => shifted - (roots[i] * same))];
        }

        // The factor's autocorrelation has its roots and their mirror images in the unit circle.
        var coefficients = new Complex[count + 1];
        for (int k = 0; k <= count; k++)
            coefficients[k] = factor.Skip(k).Zip(factor, (a, b) => a * Complex.Conjugate(b)).Aggregate(Complex.Add);

        ComplexColumn column = new SelfInversiveRoots(count).Find(coefficients);

        var found = new Complex[count];
        for (int i = 0; i < count; i++)
            found[i] = column[i];
        AssertEachIsFound(roots, found, 1e-6);
    }

    private static void AssertEachIsFound(IEnumerable<Complex> expected, IEnumerable<Complex> found, double tolerance)
    {
        foreach (Complex value in expected)
            Assert.InRange(found.Min(z => (z - value).Magnitude), 0, tolerance);
    }

    private Matrix<Complex> RandomCovariance(int size, int rank) =>
        Gram(CreateMatrix.Dense(size, rank, (_, _) => random.Gaussian())) / rank;
}

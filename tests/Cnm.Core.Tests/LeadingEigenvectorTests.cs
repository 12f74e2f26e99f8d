using Cnm.Kernels;
using MathNet.Numerics.LinearAlgebra;
using static Cnm.Tests.Matrices;

namespace Cnm.Tests;

/// <summary>Against matrices that are built from their eigenvalues and eigenvectors.</summary>
[Trait("Category", "Kernel")]
public class LeadingEigenvectorTests
{
    private readonly Random random = new(5);

    [Theory]
    [InlineData(3, 1, 1, new[] { 2.0 })]
    [InlineData(8, 3, 0.2, new[] { 5, 2, 0.3 })]
    [InlineData(8, 2, 0, new[] { 5, 3.0 })]
    [InlineData(8, 2, 1e-9, new[] { 7, 1e-3 })]
    [InlineData(8, 2, 0.1, new[] { 3, 3 - 1e-9, 1 })]
    [InlineData(8, 1, 0.1, new[] { 3, 2.999 })]
    [InlineData(20, 2, 1e-15, new[] { 12, 8.0 })]
    [InlineData(8, 2, 1, new[] { 1.2, 1.1 })]
    [InlineData(13, 5, 0.01, new[] { 4, 4, 4, 1, 0.02 })]
    [InlineData(32, 3, 0.1, new[] { 20.0, 8, 1 })]
    [InlineData(32, 3, 0, new[] { 20.0, 8, 4 })]
    [InlineData(32, 3, 1e-7, new[] { 20, 8, 1e-4 })]
    [InlineData(32, 2, 0.1, new[] { 10, 9, 8.0, 3 })]
    [InlineData(32, 3, 0.01, new[] { 10, 10, 10.0, 2 })]
    [InlineData(32, 2, 0, new[] { 12, 12.0, 8 })]
    [InlineData(48, 3, 1, new[] { 1.06, 1.04, 1.02 })]
    [InlineData(24, 20, 0, new[] { 2.0, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 })]
    public void They_span_the_space_of_the_largest_eigenvalues_even_if_these_are_equal_or_faint(
        int size,
        int count,
        double noise,
        double[] largest
    )
    {
        for (int trial = 0; trial < 3; trial++)
        {
            Matrix<Complex> basis = RandomBasis(size);
            var eigen = new HermitianEigen(size);

            eigen.Defer(Build(basis, largest, noise));

            Matrix<Complex> expected = Gram(basis.SubMatrix(0, size, 0, count));
            AssertClose(expected, Gram(eigen.Leading(count).ToMathNet(count)), 1e-9);
        }
    }

    [Fact]
    public void The_iteration_answers_for_clear_sources_and_declines_for_noise_alone()
    {
        var iteration = new Lanczos(64);

        Assert.True(iteration.TryFind(Build(RandomBasis(64), [30, 20, 10], noise: 0.1), count: 3));
        Assert.False(iteration.TryFind(Build(RandomBasis(64), [], noise: 2), count: 3));
    }

    [Fact]
    public void Newtons_method_answers_for_most_small_matrices_and_always_as_MathNet_does()
    {
        const int Size = 8;
        const int Trials = 200;
        var largest = new LargestEigenpairs(Size);
        int answered = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            var reduction = new Tridiagonalization(Size);
            Matrix<Complex> matrix = Gram(CreateMatrix.Dense(Size, Size, (_, k) => random.Gaussian() / (1 + (k * k))));
            reduction.Reduce(ComplexMatrix.From(matrix));
            if (!largest.TryFind(reduction.Diagonal, reduction.OffDiagonal, count: 2))
                continue;

            answered++;
            var found = new ComplexMatrix(Size, 2);
            reduction.Lift(largest.Rows, count: 2, found, firstColumn: 0);
            Matrix<Complex> ascending = matrix.Evd(Symmetricity.Hermitian).EigenVectors;
            for (int rank = 0; rank < 2; rank++)
                AssertClose(
                    Gram(ascending.SubMatrix(0, Size, Size - 1 - rank, 1)),
                    Gram(found.ToMathNet().SubMatrix(0, Size, rank, 1)),
                    1e-9
                );
        }

        Assert.InRange(answered, 0.9 * Trials, Trials);
    }

    [Fact]
    public void A_source_that_the_first_sensor_does_not_hear_is_found()
    {
        // The reduction starts from the first sensor, which leaves this eigenvector's recurrence unstable.
        Matrix<Complex> start = CreateMatrix.Dense(8, 8, (row, k) => random.Gaussian() * (row + k == 0 ? 1e-9 : 1));
        Matrix<Complex> basis = start.QR().Q;
        var eigen = new HermitianEigen(8);

        eigen.Defer(Build(basis, [5, 2], noise: 0.1));

        AssertClose(Gram(basis.SubMatrix(0, 8, 0, 2)), Gram(eigen.Leading(2).ToMathNet(2)), 1e-9);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(32)]
    public void No_part_of_a_decomposition_depends_on_which_was_read_first(int size)
    {
        ComplexMatrix matrix = Build(RandomBasis(size), [5, 2, 1], noise: 0.1);
        var leadingFirst = new HermitianEigen(size);
        var wholeFirst = new HermitianEigen(size);
        leadingFirst.Defer(matrix);
        wholeFirst.Defer(matrix);

        Matrix<Complex> leading = leadingFirst.Leading(3).ToMathNet(3);
        Matrix<Complex> whole = wholeFirst.Vectors.ToMathNet();

        Assert.Equal(leading, wholeFirst.Leading(3).ToMathNet(3));
        Assert.Equal(whole, leadingFirst.Vectors.ToMathNet());
        Assert.Equal(wholeFirst.Values, leadingFirst.Values);
    }

    // The other eigenvalues lie anywhere from zero up to the noise.
    private ComplexMatrix Build(Matrix<Complex> basis, double[] largest, double noise)
    {
        var values = new Complex[basis.RowCount];
        for (int k = 0; k < values.Length; k++)
            values[k] = k < largest.Length ? largest[k] : noise * random.NextDouble();
        return ComplexMatrix.From(basis * CreateMatrix.Diagonal(values) * basis.ConjugateTranspose());
    }

    private Matrix<Complex> RandomBasis(int size) => CreateMatrix.Dense(size, size, (_, _) => random.Gaussian()).QR().Q;
}

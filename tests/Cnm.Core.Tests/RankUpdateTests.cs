using Cnm.Kernels;
using MathNet.Numerics.LinearAlgebra;
using static Cnm.Tests.Matrices;

namespace Cnm.Tests;

[Trait("Category", "Kernel")]
public class RankUpdateTests
{
    private readonly Random random = new(5);

    [Theory]
    [InlineData(2)]
    [InlineData(8)]
    [InlineData(13)]
    [InlineData(41)]
    public void Outer_products_and_the_adjoint_product_equal_MathNet(int size)
    {
        Matrix<Complex> start = RandomMatrix(size, size);
        Matrix<Complex> u = RandomMatrix(size, 1);
        Matrix<Complex> v = RandomMatrix(size, 1);
        Matrix<Complex> outer = u * v.ConjugateTranspose();
        var withOuter = ComplexMatrix.From(start);
        var withPair = ComplexMatrix.From(start);
        var product = new ComplexMatrix(size, 1);

        RankUpdate.AddOuter(withOuter, ComplexMatrix.From(u)[0], ComplexMatrix.From(v)[0], scale: -0.3);
        RankUpdate.AddPair(withPair, ComplexMatrix.From(u)[0], ComplexMatrix.From(v)[0]);
        AdjointProduct.Write(ComplexMatrix.From(start), ComplexMatrix.From(u)[0], product[0]);

        AssertClose(start - (0.3 * outer), withOuter.ToMathNet(), 1e-14);
        AssertClose(start + outer + outer.ConjugateTranspose(), withPair.ToMathNet(), 1e-14);
        AssertClose(start.ConjugateTranspose() * u, product.ToMathNet(), 1e-14);
    }

    private Matrix<Complex> RandomMatrix(int rows, int columns) =>
        CreateMatrix.Dense(rows, columns, (_, _) => random.Gaussian());
}

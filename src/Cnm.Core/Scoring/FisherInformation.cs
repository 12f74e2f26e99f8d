using MathNet.Numerics.LinearAlgebra;
using Column = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace Cnm.Scoring;

/// <summary>
/// The Slepian-Bangs formula, F_ij = T·tr(R⁻¹·∂_iR·R⁻¹·∂_jR), for a scene's angles, its sources' covariance, its noise
/// power and any random errors. Each derivative is held as the u and v of ∂R = u·vᴴ + v·uᴴ, and never formed.
/// </summary>
internal sealed class FisherInformation
{
    private readonly WhitenedScene scene;
    private readonly List<(Column U, Column V, double Prior)> parameters = [];

    public FisherInformation(WhitenedScene scene, bool mayBeCorrelated)
    {
        this.scene = scene;
        Matrix<Complex> steering = scene.Steering;
        Matrix<Complex> weighted = steering * scene.Powers;
        for (int angle = 0; angle < scene.Slopes.ColumnCount; angle++)
            AddUnknown(scene.Slopes.Column(angle), weighted.Column(angle % steering.ColumnCount));

        for (int d = 0; d < steering.ColumnCount; d++)
        {
            Column a = steering.Column(d);
            AddUnknown(a, a);
            for (int e = 0; mayBeCorrelated && e < d; e++)
            {
                AddUnknown(a, steering.Column(e));
                AddUnknown(Complex.ImaginaryOne * a, steering.Column(e));
            }
        }
    }

    /// <summary>Adds an error with a Gaussian prior, given the change in R for one standard deviation of it.</summary>
    public void AddRandom(Column u, Column v) => parameters.Add((u, v, Prior: 1));

    /// <summary>The bound on the scene's RMSPE.</summary>
    public double RmspeDeg() => CramerRaoBound.RmspeDeg(AngleVariances(), scene.Steering.ColumnCount);

    /// <summary>The first entries of the diagonal of F⁻¹, in radians².</summary>
    private double[] AngleVariances()
    {
        Matrix<double> fisher = Compute();

        // The parameters' units differ by many orders of magnitude, so the matrix is given a diagonal of ones first.
        double[] scales = [.. fisher.Diagonal().Select(entry => entry > 0 ? 1 / Math.Sqrt(entry) : 1)];
        fisher.MapIndexedInplace((i, j, entry) => entry * scales[i] * scales[j]);

        int angles = scene.Slopes.ColumnCount;
        Matrix<double> inverse = fisher.LU().Solve(CreateMatrix.DenseDiagonal(fisher.RowCount, angles, 1.0));
        return [.. Enumerable.Range(0, angles).Select(d => inverse[d, d] * scales[d] * scales[d])];
    }

    private void AddUnknown(Column u, Column v) => parameters.Add((u, v, Prior: 0));

    private Matrix<double> Compute()
    {
        int sensors = scene.Steering.RowCount;
        Matrix<Complex> covariance = (scene.Steering * scene.Powers).ConjugateTransposeAndMultiply(scene.Steering);
        covariance += CreateMatrix.DenseIdentity<Complex>(sensors);
        Matrix<Complex> inverseRoot = covariance.Cholesky().Factor.Inverse();
        Matrix<Complex> u = inverseRoot * CreateMatrix.DenseOfColumnVectors(parameters.Select(p => p.U));
        Matrix<Complex> v = inverseRoot * CreateMatrix.DenseOfColumnVectors(parameters.Select(p => p.V));
        Matrix<Complex> uu = u.ConjugateTransposeThisAndMultiply(u);
        Matrix<Complex> vv = v.ConjugateTransposeThisAndMultiply(v);
        Matrix<Complex> vu = v.ConjugateTransposeThisAndMultiply(u);
        return CreateMatrix.Dense(parameters.Count, parameters.Count, Entry);

        double Entry(int i, int j)
        {
            double trace = 2 * ((vu[i, j] * vu[j, i]) + (vv[i, j] * uu[j, i])).Real;

            // With P free, an unknown noise power is an unknown scale of all of R. Its ∂R is R, so its entries are
            // tr(R⁻¹·∂R) and M, and it is eliminated by their Schur complement.
            double explainedByScale = 2 * vu[i, i].Real * 2 * vu[j, j].Real / sensors;
            double prior = i == j ? parameters[i].Prior : 0;
            return (scene.Truth.Snapshots * (trace - explainedByScale)) + prior;
        }
    }
}

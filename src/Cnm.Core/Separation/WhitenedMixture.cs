using Cnm.Kernels;
using MathNet.Numerics.LinearAlgebra;
using Column = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace Cnm.Separation;

/// <summary>
/// A scene in coordinates where its noise is white and of unit power: the sources' waves, corrected by the signal
/// subspace, and the waves of whatever else stands out of the noise. A wave is a steering vector times an amplitude.
/// </summary>
internal sealed class WhitenedMixture
{
    // An eigenvalue is a signal's if it is this many times the largest that noise gives (Marchenko and Pastur's edge).
    // Its eigenvector is then mostly the signal's too.
    private const double SignalOverEdge = 2;

    // A wave that keeps less of its power than this in the signal subspace is not among the signals that stand out.
    private const double LeastShareInSubspace = 0.5;

    private readonly Matrix<Complex> whitening;
    private readonly Matrix<Complex> covariance;
    private readonly Matrix<Complex> waves;
    private readonly Matrix<Complex> nulled;

    /// <param name="sampleCovariance">The scene's covariance.</param>
    /// <param name="snapshots">How many independent snapshots it is worth.</param>
    /// <param name="expectedWaves">A column for each source.</param>
    /// <param name="noise">The noise's covariance.</param>
    public WhitenedMixture(
        Matrix<Complex> sampleCovariance,
        double snapshots,
        Matrix<Complex> expectedWaves,
        Matrix<Complex> noise
    )
    {
        int sensors = noise.RowCount;
        whitening = InverseRoot(noise);
        covariance = whitening * sampleCovariance * whitening;
        waves = whitening * expectedWaves;

        double threshold = SignalOverEdge * Math.Pow(1 + Math.Sqrt(sensors / snapshots), 2);
        HermitianEigen eigen = Decompose(covariance);
        int rank = eigen.Values.Count(value => value > threshold);

        // With fewer signals than sources, some sources are coherent or faint, and the subspace need not hold them.
        if (rank >= Sources)
            ProjectOn(eigen.Vectors.ToMathNet(rank));

        nulled = CreateMatrix.DenseIdentity<Complex>(sensors) + waves.ConjugateTransposeAndMultiply(waves);
        if (rank > Sources)
            nulled += OtherSignals(rank - Sources, threshold);

        // The others count as uncorrelated with each source, or its weights would use them to cancel it.
        Gains = nulled.Cholesky().Solve(waves);
    }

    private int Sources => waves.ColumnCount;

    /// <summary>C⁻¹·a for each source, where C is the covariance of the waves and the noise.</summary>
    private Matrix<Complex> Gains { get; }

    /// <summary>
    /// The weights of least interference and noise, on the sensors, that pass each source as one sensor receives it.
    /// </summary>
    public Matrix<Complex> Weights(int referenceSensor)
    {
        Column atReference = whitening.Solve(waves).Row(referenceSensor);
        Matrix<Complex> weights = whitening * Gains;
        for (int d = 0; d < Sources; d++)
            weights.SetColumn(d, weights.Column(d) * Complex.Conjugate(atReference[d] / ShareOfOutput(d)));
        return weights;
    }

    /// <summary>A source's power over that of the others and the noise, in its own output.</summary>
    public double Sinr(int source) => ShareOfOutput(source) / Math.Max(1 - ShareOfOutput(source), double.Epsilon);

    /// <summary>The same if there were nothing but noise beside it.</summary>
    public double SnrAlone(int source) => Math.Pow(waves.Column(source).L2Norm(), 2);

    /// <summary>The magnitude of the correlation between two outputs.</summary>
    public double Correlation(int first, int second) =>
        CrossPower(first, second) / Math.Sqrt(CrossPower(first, first) * CrossPower(second, second));

    private static HermitianEigen Decompose(Matrix<Complex> matrix)
    {
        var eigen = new HermitianEigen(matrix.RowCount);
        eigen.Decompose(ComplexMatrix.From(matrix));
        return eigen;
    }

    private static Matrix<Complex> InverseRoot(Matrix<Complex> matrix)
    {
        HermitianEigen eigen = Decompose(matrix);
        Matrix<Complex> vectors = eigen.Vectors.ToMathNet();
        Complex[] scales = Array.ConvertAll(eigen.Values, value => new Complex(1 / Math.Sqrt(value), 0));
        return (vectors * CreateMatrix.Diagonal(scales)).ConjugateTransposeAndMultiply(vectors);
    }

    private double ShareOfOutput(int source) => waves.Column(source).ConjugateDotProduct(Gains.Column(source)).Real;

    private double CrossPower(int first, int second) =>
        Gains.Column(first).ConjugateDotProduct(covariance * Gains.Column(second)).Magnitude;

    /// <summary>Every true wave lies in the signal subspace, so whatever lies outside it is an error.</summary>
    private void ProjectOn(Matrix<Complex> subspace)
    {
        Matrix<Complex> projected = subspace * subspace.ConjugateTransposeThisAndMultiply(waves);
        for (int d = 0; d < Sources; d++)
        {
            Column wave = projected.Column(d);
            if (Math.Pow(wave.L2Norm(), 2) >= LeastShareInSubspace * SnrAlone(d))
                waves.SetColumn(d, wave);
        }
    }

    /// <summary>
    /// The covariance of signals that were not asked for. Each shows alone where the sources are blocked, and its wave
    /// is the sensors' regression on that.
    /// </summary>
    private Matrix<Complex> OtherSignals(int most, double threshold)
    {
        int sensors = covariance.RowCount;
        Matrix<Complex> blocking = CreateMatrix.DenseIdentity<Complex>(sensors) - (waves * waves.PseudoInverse());
        HermitianEigen blocked = Decompose(blocking * covariance * blocking);
        Matrix<Complex> others = CreateMatrix.Dense<Complex>(sensors, sensors);
        Matrix<Complex> vectors = blocked.Vectors.ToMathNet(most);
        for (int k = 0; k < most && blocked.Values[k] > threshold; k++)
        {
            Column vector = vectors.Column(k);
            Column wave = ((covariance * vector) - vector) / Math.Sqrt(blocked.Values[k] - 1);
            others += wave.OuterProduct(wave.Conjugate());
        }

        return others;
    }
}

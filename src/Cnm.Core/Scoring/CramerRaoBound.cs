using MathNet.Numerics.LinearAlgebra;

namespace Cnm.Scoring;

/// <summary>Stochastic Cramér-Rao bounds on a scene's true manifold, with its ranges known, as an RMSPE.</summary>
internal static class CramerRaoBound
{
    // The variance of a guess that is uniform over the paper's field of view.
    private const double MaxVarianceDeg2 = 120.0 * 120 / 12;

    public static double Of(WhitenedScene scene) =>
        Of(scene.Steering, scene.Slopes, scene.Powers, scene.Truth.Snapshots);

    /// <summary>
    /// Stoica and Nehorai (IEEE Trans. ASSP 38, 1990), in white noise of unit power:
    /// CRB = (2T·Re[(Dᴴ·Π⊥·D) ⊙ (P·Aᴴ·R⁻¹·A·P)ᵀ])⁻¹. With two angles for each source, the second factor is
    /// repeated in four blocks.
    /// </summary>
    public static double Of(Matrix<Complex> steering, Matrix<Complex> slopes, Matrix<Complex> powers, int snapshots)
    {
        Matrix<Complex> basis = steering.QR().Q;
        Matrix<Complex> across = slopes - (basis * basis.ConjugateTransposeThisAndMultiply(slopes));
        Matrix<Complex> geometry = across.ConjugateTransposeThisAndMultiply(across);

        // P·Aᴴ·R⁻¹·A·P = (P·Aᴴ·A + I)⁻¹·P·Aᴴ·A·P, which inverts only a matrix as large as P.
        Matrix<Complex> loaded = powers * steering.ConjugateTransposeThisAndMultiply(steering);
        Matrix<Complex> identity = CreateMatrix.DenseIdentity<Complex>(powers.RowCount);
        Matrix<Complex> signal = (loaded + identity).LU().Solve(loaded * powers);

        int sources = powers.RowCount;
        int angles = slopes.ColumnCount;
        Matrix<Complex> repeated = CreateMatrix.Dense(angles, angles, (i, j) => signal[j % sources, i % sources]);
        Matrix<double> fisher = 2 * snapshots * geometry.PointwiseMultiply(repeated).Real();
        return RmspeDeg(fisher.Inverse().Diagonal(), sources);
    }

    /// <summary>
    /// The bound for a P that is known to be diagonal (Jansson, Göransson and Ottersten, 1999). It exists for more
    /// sources than sensors too.
    /// </summary>
    public static double Uncorrelated(WhitenedScene scene) =>
        new FisherInformation(scene, mayBeCorrelated: false).RmspeDeg();

    /// <summary>
    /// The RMS angle for each source, from the variances in radians² of its one or two angles. None counts for more
    /// than a blind guess.
    /// </summary>
    public static double RmspeDeg(IEnumerable<double> variances, int sources) =>
        Math.Sqrt(variances.Sum(CappedDeg2) / sources);

    private static double CappedDeg2(double variance)
    {
        // A singular Fisher matrix can give a negative variance, or NaN.
        if (!(variance > 0))
            return MaxVarianceDeg2;
        return Math.Min(double.RadiansToDegrees(double.RadiansToDegrees(variance)), MaxVarianceDeg2);
    }
}

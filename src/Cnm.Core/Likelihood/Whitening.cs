using Cnm.Kernels;

namespace Cnm.Likelihood;

/// <summary>
/// Compares a scene's covariance R̂ with a model's R, through a matrix W with W·R·Wᴴ = I. It whitens the noise first
/// and then one wave after another, which costs M² for each and so suits large arrays too.
/// </summary>
internal sealed class Whitening(CovarianceModel model)
{
    private readonly int sensors = model.Sensors;
    private readonly ComplexMatrix square = new(model.Sensors, model.Sensors);
    private readonly ComplexMatrix scratch = new(model.Sensors, 2);

    /// <summary>W.</summary>
    public ComplexMatrix Whitener { get; } = new(model.Sensors, model.Sensors);

    /// <summary>S = W·R̂·Wᴴ, which is near I where the model fits.</summary>
    public ComplexMatrix Whitened { get; } = new(model.Sensors, model.Sensors);

    /// <summary>
    /// The negative log-likelihood of one snapshot under the model's last prediction, ln det R + tr R⁻¹R̂. It is NaN if
    /// R is singular.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Compare(ComplexMatrix covariance)
    {
        double cost = WhitenNoise(covariance);
        if (double.IsNaN(cost))
            return cost;

        for (int wave = 0; wave < model.WaveCount; wave++)
            cost += WhitenWave(model.Waves[wave]);
        for (int m = 0; m < sensors; m++)
            cost += Whitened[m, m].Real;
        return cost;
    }

    /// <summary>Writes W·matrix·Wᴴ for a Hermitian matrix, which may be the result too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Whiten(ComplexMatrix matrix, ComplexMatrix result)
    {
        for (int m = 0; m < sensors; m++)
            square[m].SetProduct(Whitener, matrix[m]);

        ComplexColumn row = scratch[0];
        for (int m = 0; m < sensors; m++)
        {
            for (int k = 0; k < sensors; k++)
                row[k] = Complex.Conjugate(Whitener[m, k]);
            result[m].SetProduct(square, row);
        }
    }

    /// <summary>‖R̂ − R‖/‖R̂‖ for the model's last prediction.</summary>
    public double RelativeError(ComplexMatrix covariance)
    {
        square.Set(model.Noise);
        for (int wave = 0; wave < model.WaveCount; wave++)
            square.AddOuter(model.Waves[wave], model.Waves[wave]);

        double missed = 0;
        double total = 0;
        for (int m = 0; m < sensors; m++)
        {
            square[m].Add(covariance[m], -1);
            missed += square[m].NormSquared();
            total += covariance[m].NormSquared();
        }

        return Math.Sqrt(missed / total);
    }

    // Returns ln det Q.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WhitenNoise(ComplexMatrix covariance)
    {
        if (model.HasWhiteNoise)
        {
            double power = model.Noise[0, 0].Real;
            Whitener.SetIdentity(1 / Math.Sqrt(power));
            for (int m = 0; m < sensors; m++)
                Whitened[m].Set(covariance[m], 1 / power);
            return sensors * Math.Log(power);
        }

        square.Set(model.Noise);
        double logDeterminant = Cholesky.Factor(square, sensors);
        if (double.IsNaN(logDeterminant))
            return logDeterminant;

        Cholesky.Invert(square, Whitener);
        Whiten(covariance, Whitened);
        return logDeterminant;
    }

    // With w = W·g, the model is I + w·wᴴ so far, and H = I − α·w·wᴴ whitens that. Returns its log determinant.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WhitenWave(ComplexColumn wave)
    {
        ComplexColumn w = scratch[0];
        w.SetProduct(Whitener, wave);
        double power = w.NormSquared();
        double root = Math.Sqrt(1 + power);
        double alpha = 1 / (root * (1 + root));

        // H·S·H = S + w·yᴴ + y·wᴴ, with y = −α·S·w + ½·α²·(wᴴ·S·w)·w.
        ComplexColumn y = scratch[1];
        y.SetProduct(Whitened, w);
        double along = w.Dot(y).Real;
        y.Set(y, -alpha);
        y.Add(w, alpha * alpha * along / 2);
        RankUpdate.AddPair(Whitened, w, y);

        // H·W = W − α·w·(Wᴴ·w)ᴴ.
        ComplexColumn alongColumns = scratch[1];
        AdjointProduct.Write(Whitener, w, alongColumns);
        Whitener.AddOuter(w, alongColumns, -alpha);
        return Math.Log(1 + power);
    }
}

namespace Cnm.Kernels;

/// <summary>
/// X·Xᴴ, from short blocks of single precision that are summed in double. Where that rounding could show beside the
/// scene's weakest direction, or the squares leave single precision's range, all is done in double precision. That
/// holds the noise floor at 60 dB, under any offset, and the square of any single-precision amplitude.
/// </summary>
internal sealed class CovarianceKernel(int sensors)
{
    // The blocks' rounding moves an entry by about 10⁻⁶/√T of its channels' power, and chance moves it by 1/√T of the
    // weakest direction's. Above this share, rounding is a hundredth of chance.
    private const double LeastEigenvalueShare = 1e-4;

    // Squares of samples that are far below a channel's mean power must not underflow.
    private const double LeastPower = 1e-28;

    // In a smaller scene, checking single precision costs most of what it saves.
    private const int LeastProductsForSingle = 1 << 13;

    // Up to this size the product is too small to repay copying the samples.
    private const int MaxInterleavedSensors = 10;

    // A long record is first judged by its start, so that one that needs double precision is not summed twice.
    private const int LeastTrialSnapshots = 256;
    private const int TrialSnapshotsPerSensor = 4;
    private const int LeastTrialsPerRecord = 16;

    /// <summary>Whether the last scene was summed in single precision.</summary>
    public bool UsedSinglePrecision { get; private set; }

    private SegmentedSum InSingle =>
        field ??= new SegmentedSum(
            sensors <= MaxInterleavedSensors ? new InterleavedProducts(sensors) : new PlanarProducts<float>(sensors)
        );

    private SegmentedSum InDouble => field ??= new SegmentedSum(new PlanarProducts<double>(sensors));

    private ComplexMatrix Shifted => field ??= new ComplexMatrix(sensors, sensors);

    /// <summary>Writes X·Xᴴ scaled to a mean diagonal of one, and returns the mean diagonal before scaling.</summary>
    /// <param name="samples">One sensor's row after another.</param>
    /// <param name="covariance">Receives the result.</param>
    /// <param name="threads">The most threads to use. The result does not depend on it.</param>
    public double Compute(ReadOnlySpan<Complex32> samples, ComplexMatrix covariance, int threads = 1)
    {
        int count = samples.Length / sensors;
        if (IsSingleWorthTrying(samples, count, covariance))
        {
            InSingle.Sum(samples, threads);
            double energy = Normalise(InSingle.Total, covariance);
            UsedSinglePrecision = IsWithinSingle(covariance, energy / count);
            if (UsedSinglePrecision)
                return energy;
        }

        UsedSinglePrecision = false;
        InDouble.Sum(samples, threads);
        return Normalise(InDouble.Total, covariance);
    }

    private bool IsSingleWorthTrying(ReadOnlySpan<Complex32> samples, int count, ComplexMatrix scratch)
    {
        // With few snapshots to a sensor the covariance is singular, or nearly.
        if ((long)samples.Length * sensors < LeastProductsForSingle || count < 2 * sensors)
            return false;

        int trial = Math.Max(LeastTrialSnapshots, TrialSnapshotsPerSensor * sensors);
        if (count < LeastTrialsPerRecord * trial)
            return true;

        InSingle.Total.Sum(samples, 0, trial);
        return IsWithinSingle(scratch, Normalise(InSingle.Total, scratch) / trial);
    }

    // R − τ·diag R has a Cholesky factor just when no eigenvalue of the channels' correlations is below τ.
    private bool IsWithinSingle(ComplexMatrix covariance, double meanPower)
    {
        if (!double.IsFinite(meanPower))
            return false;

        ComplexMatrix shifted = Shifted;
        shifted.Set(covariance);
        for (int m = 0; m < sensors; m++)
        {
            double share = covariance[m, m].Real;
            if (!(share * meanPower > LeastPower))
                return false;
            shifted[m, m] = share * (1 - LeastEigenvalueShare);
        }

        return !double.IsNaN(Cholesky.Factor(shifted, sensors));
    }

    private double Normalise(SnapshotProducts products, ComplexMatrix covariance)
    {
        double trace = 0;
        for (int m = 0; m < sensors; m++)
            trace += products.EnergyOf(m);
        products.Write(sensors / trace, covariance);
        return trace / sensors;
    }
}

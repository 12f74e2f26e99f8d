using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Audio;

/// <summary>
/// One bin's covariance R as C = Σ p·a·aᴴ + γ·Γ + σ²·I: uncorrelated sources, diffuse sound and the microphones' own
/// noise. The powers minimise the Gaussian cost ln det C + tr C⁻¹R.
/// </summary>
internal sealed class BinModel
{
    // Noise of this share is added to R, and hides what real microphones' small errors would leave unexplained.
    private const double Loading = 0.02;

    // A multiplicative update cannot leave zero.
    private const double LeastPower = 1e-4;

    private const double DiffuseShareKept = 0.1;
    private const int Updates = 6;

    private readonly Microphones microphones;
    private readonly int size;

    // F with R = F·Fᴴ.
    private readonly ComplexMatrix dataFactor;
    private readonly ComplexMatrix diffuse;
    private readonly List<ComplexMatrix> steering = [];
    private readonly List<double> powers = [];

    // L with C = L·Lᴴ, then L⁻¹, C⁻¹, and C⁻¹ times the data's factor.
    private readonly ComplexMatrix lower;
    private readonly ComplexMatrix whitening;
    private readonly ComplexMatrix inverse;
    private readonly ComplexMatrix solvedData;
    private readonly ComplexMatrix scratch;
    private double logDeterminant;

    public BinModel(Microphones microphones, BinCovariance bin)
    {
        this.microphones = microphones;
        Bin = bin;
        size = microphones.Count;
        diffuse = microphones.DiffuseCoherence(bin.Hertz);
        dataFactor = new ComplexMatrix(size, size);
        dataFactor.Set(bin.Covariance);
        for (int m = 0; m < size; m++)
            dataFactor[m, m] += Loading;
        Cholesky.Factor(dataFactor, size);

        lower = new ComplexMatrix(size, size);
        whitening = new ComplexMatrix(size, size);
        inverse = new ComplexMatrix(size, size);
        solvedData = new ComplexMatrix(size, size);
        scratch = new ComplexMatrix(size, 1);
    }

    public BinCovariance Bin { get; }

    public double DiffusePower { get; private set; } = 0.5;

    public double NoisePower { get; private set; } = 0.5;

    public IReadOnlyList<double> Powers => powers;

    /// <summary>The cost of one snapshot, in nats.</summary>
    public double Cost()
    {
        Solve();
        double cost = logDeterminant;
        for (int k = 0; k < size; k++)
            cost += dataFactor[k].Dot(solvedData[k]).Real;
        return cost;
    }

    /// <summary>
    /// Leaves a source out of C, or makes room for a new last one, so that directions can be scored for it.
    /// </summary>
    public void Release(int source)
    {
        if (source == powers.Count)
        {
            steering.Add(new ComplexMatrix(size, 1));
            powers.Add(0);
        }

        powers[source] = 0;
        Solve();
    }

    /// <summary>
    /// Adds the gain in nats that the released source would bring in each direction: q − 1 − ln q, where
    /// q = aᴴC⁻¹RC⁻¹a / aᴴC⁻¹a is above one.
    /// </summary>
    public void AddGains(SteeringBank bank, Span<float> gains)
    {
        var observed = new float[bank.Length];
        var expected = new float[bank.Length];
        var weights = new Complex32[size];
        bank.Tune(Bin.Hertz);
        for (int k = 0; k < size; k++)
        {
            for (int m = 0; m < size; m++)
                weights[m] = (Complex32)solvedData[m, k];
            bank.AddPower(weights, observed);
            for (int m = 0; m < size; m++)
                weights[m] = (Complex32)Complex.Conjugate(whitening[k, m]);
            bank.AddPower(weights, expected);
        }

        Span<Vector<float>> sums = gains.AsVectors();
        for (int i = 0; i < sums.Length; i++)
        {
            Vector<float> ratio = observed.AsSpan().AsVectors()[i] / expected.AsSpan().AsVectors()[i];
            Vector<float> excess = Vector.Max(ratio, Vector<float>.One);
            sums[i] += excess - Vector<float>.One - Vector.Log(excess);
        }
    }

    /// <summary>
    /// Puts the released source in a direction, and fits the powers. Diffuse sound may have stood in for the source,
    /// and the updates lower a power only slowly, so a second fit starts with little of it. The better one is kept.
    /// </summary>
    public void Place(int source, Direction direction)
    {
        microphones.Steer(direction, Bin.Hertz, steering[source][0]);
        var released = new State([.. powers], DiffusePower, NoisePower);
        double cost = FitFrom(released, source);
        var fitted = new State([.. powers], DiffusePower, NoisePower);
        if (cost < FitFrom(released with { Diffuse = DiffuseShareKept * released.Diffuse }, source))
            Restore(fitted);
    }

    /// <summary>The cost if a source were not there and the other powers were fitted again.</summary>
    public double CostWithout(int source)
    {
        var fitted = new State([.. powers], DiffusePower, NoisePower);
        powers[source] = 0;
        FitPowers();
        double cost = Cost();
        Restore(fitted);
        return cost;
    }

    /// <summary>Multiplies each power by what the data holds along its part of C, over what C expects there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FitPowers()
    {
        for (int update = 0; update < Updates; update++)
        {
            Solve();
            for (int d = 0; d < powers.Count; d++)
            {
                (double observed, double expected) = Along(steering[d][0]);
                if (powers[d] > 0)
                    powers[d] = Math.Max(powers[d] * observed / expected, LeastPower);
            }

            double observedNoise = 0;
            double expectedNoise = 0;
            double observedDiffuse = 0;
            double expectedDiffuse = 0;
            for (int k = 0; k < size; k++)
            {
                observedNoise += solvedData[k].NormSquared();
                expectedNoise += inverse[k, k].Real;
                scratch[0].SetProduct(diffuse, solvedData[k]);
                observedDiffuse += solvedData[k].Dot(scratch[0]).Real;
                expectedDiffuse += inverse[k].Dot(diffuse[k]).Real;
            }

            NoisePower = Math.Max(NoisePower * observedNoise / expectedNoise, Loading);
            DiffusePower = Math.Max(DiffusePower * observedDiffuse / expectedDiffuse, LeastPower);
        }
    }

    /// <summary>
    /// Gives the released source the power that is best beside the others, fits all, and returns the cost.
    /// </summary>
    private double FitFrom(State start, int source)
    {
        Restore(start);
        Solve();
        (double observed, double expected) = Along(steering[source][0]);
        powers[source] = Math.Max(((observed / expected) - 1) / expected, LeastPower);
        FitPowers();
        return Cost();
    }

    private void Restore(State state)
    {
        powers.Clear();
        powers.AddRange(state.Sources);
        DiffusePower = state.Diffuse;
        NoisePower = state.Noise;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Observed, double Expected) Along(ComplexColumn vector)
    {
        double observed = 0;
        for (int k = 0; k < size; k++)
        {
            Complex product = solvedData[k].Dot(vector);
            observed += (product.Real * product.Real) + (product.Imaginary * product.Imaginary);
        }

        scratch[0].SetProduct(whitening, vector);
        return (observed, scratch[0].NormSquared());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve()
    {
        for (int m = 0; m < size; m++)
        {
            lower[m].Set(diffuse[m], DiffusePower);
            lower[m, m] += NoisePower;
        }

        for (int d = 0; d < powers.Count; d++)
            lower.AddOuter(steering[d][0], steering[d][0], powers[d]);

        logDeterminant = Cholesky.Factor(lower, size);
        Cholesky.Invert(lower, whitening);
        for (int column = 0; column < size; column++)
        {
            for (int row = 0; row < size; row++)
                inverse[row, column] = whitening[row].Dot(whitening[column]);
        }

        for (int k = 0; k < size; k++)
            solvedData[k].SetProduct(inverse, dataFactor[k]);
    }

    private sealed record State(double[] Sources, double Diffuse, double Noise);
}

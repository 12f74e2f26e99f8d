using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Training.Calibration;

/// <summary>
/// Sensor gains that are smooth over the sphere, as departures from a posed array's constant ones. A sighting says only
/// which subspace the response lies in. So the fit goes back and forth: it moves each response into its subspace, and
/// then smooths them all.
/// </summary>
internal sealed class HarmonicGains
{
    // Each pass starts from the last, which was only a little stiffer.
    private const int RoundsPerPass = 10;

    // A stiff fit misses real detail by several times the median, so only far worse sightings are discounted.
    private const double OutlierRatio = 20;

    // Degrees that together hold less than this share of the gains' power are not stored, which makes steering quicker.
    private const double NegligiblePower = 1e-6;

    // Keeps a response that lies wholly outside its subspace finite.
    private const double TinyPower = 1e-12;

    private readonly SensorArray array;
    private readonly PosedArray posed;
    private readonly Sighting[] sightings;
    private readonly HarmonicSmoother smoother;
    private readonly ComplexMatrix warps;
    private readonly ComplexMatrix departures;
    private readonly ComplexMatrix coefficients;
    private readonly ComplexMatrix scratch;
    private readonly double[] misfits;

    public HarmonicGains(SensorArray array, PosedArray posed, Sighting[] sightings)
    {
        this.array = array;
        this.posed = posed;
        this.sightings = sightings;
        int sensors = array.Sensors;
        smoother = new HarmonicSmoother(array, sightings.Select(sighting => sighting.Label));
        departures = new ComplexMatrix(sensors, sightings.Length);
        coefficients = new ComplexMatrix(sensors, smoother.Harmonics);
        scratch = new ComplexMatrix(sensors, 2);
        misfits = new double[sightings.Length];

        warps = new ComplexMatrix(sensors, sightings.Length);
        HarmonicManifold moved = Constant(array, posed with { Gains = [.. Enumerable.Repeat(Complex.One, sensors)] });
        for (int i = 0; i < sightings.Length; i++)
            moved.Gains(sightings[i].Label, warps[i]);
    }

    /// <summary>A posed array as a manifold.</summary>
    public static HarmonicManifold Constant(SensorArray array, PosedArray posed) =>
        Stored(array, posed, new ComplexMatrix(array.Sensors, 1), harmonics: 1);

    /// <summary>Takes one pass.</summary>
    public HarmonicManifold Refit(double stiffness)
    {
        for (int round = 0; round < RoundsPerPass; round++)
        {
            for (int i = 0; i < sightings.Length; i++)
                MoveIntoSubspace(i);
            if (round == 0)
                smoother.Weigh(Sighting.RobustWeights(sightings, misfits, OutlierRatio), stiffness);
            smoother.Fit(departures, coefficients);
        }

        return Stored(array, posed, coefficients, HarmonicsWorthKeeping());
    }

    // Rounds to the model file's single precision, so that saving a model does not change it.
    private static HarmonicManifold Stored(SensorArray array, PosedArray posed, ComplexMatrix departure, int harmonics)
    {
        var stored = new ComplexMatrix(array.Sensors, harmonics);
        for (int k = 0; k < harmonics; k++)
        {
            for (int m = 0; m < array.Sensors; m++)
            {
                Complex value = k == 0 ? posed.Gains[m] + departure[m, k] : departure[m, k];
                stored[m, k] = new Complex((float)value.Real, (float)value.Imaginary);
            }
        }

        return new HarmonicManifold(array, posed.Positions, stored);
    }

    private void MoveIntoSubspace(int index)
    {
        ComplexColumn gains = scratch[0];
        ComplexColumn outside = scratch[1];
        smoother.Evaluate(coefficients, index, gains);
        for (int m = 0; m < array.Sensors; m++)
            gains[m] = (gains[m] + posed.Gains[m]) * warps[m, index];

        outside.SetProduct(sightings[index].Form, gains);
        misfits[index] = Math.Max(gains.Dot(outside).Real, 0) / (gains.NormSquared() + TinyPower);
        gains.Add(outside, -Complex.One);

        // Without a norm of their own, the gains would shrink toward the zero that suits every subspace.
        double scale = Math.Sqrt(array.Sensors / (gains.NormSquared() + TinyPower));
        for (int m = 0; m < array.Sensors; m++)
            departures[m, index] = (scale * gains[m] * Complex.Conjugate(warps[m, index])) - posed.Gains[m];
    }

    private int HarmonicsWorthKeeping()
    {
        int last = coefficients.Columns - 1;
        double dropped = coefficients[last].NormSquared();
        while (last > 0 && dropped < NegligiblePower * array.Sensors)
        {
            last--;
            dropped += coefficients[last].NormSquared();
        }

        return SphericalHarmonics.CountUpTo(SphericalHarmonics.DegreeOf(last));
    }
}

using MathNet.Numerics;

namespace Cnm.Training.Tests;

/// <summary>
/// Microphones on a rigid ball, from Rayleigh's series. The ball shadows those on its far side, and each channel has a
/// gain and a phase of its own.
/// </summary>
internal sealed class RigidBall
{
    private const int SnapshotCount = 100;

    // Terms beyond the ball's circumference in wavelengths fall faster than any power.
    private const int SpareTerms = 10;

    private readonly Random random;
    private readonly double radiusWavelengths;
    private readonly (double X, double Y, double Z)[] normals;
    private readonly Complex[] gains;
    private readonly Complex[] terms;

    public RigidBall(int microphones, double radiusWavelengths, int seed)
    {
        this.radiusWavelengths = radiusWavelengths;
        random = new Random(seed);

        // A spiral from pole to pole spreads them evenly.
        normals =
        [
            .. Enumerable
                .Range(0, microphones)
                .Select(m => UnitVector(137.5 * m, 180 * double.AsinPi(1 - (2 * (m + 0.5) / microphones)))),
        ];
        gains = [.. normals.Select(_ => Complex.FromPolarCoordinates(1 + Within(0.3), Within(Math.PI)))];

        double ka = Math.Tau * radiusWavelengths;
        terms = [.. Enumerable.Range(0, (int)ka + SpareTerms).Select(order => Term(order, ka))];
    }

    /// <summary>The microphones as if in free air, at some multiple of their real distance from the centre.</summary>
    public SensorArray Described(double scale = 1)
    {
        double radius = scale * radiusWavelengths;
        return SensorArray.FromPositions(
            normals.Select(n => new SensorPosition(radius * n.X, radius * n.Y, radius * n.Z))
        );
    }

    /// <summary>One source at each of some bearings on each ring.</summary>
    public LabelledScene[] Sweep(double[] ringsDeg, int bearings) =>
        [
            .. ringsDeg.SelectMany(
                _ => Enumerable.Range(0, bearings),
                (elevationDeg, i) => Record([(360.0 * i / bearings) - 175], [elevationDeg], snrDb: 30)
            ),
        ];

    /// <summary>Sources anywhere within some elevations, with their bearings a good way apart.</summary>
    public LabelledScene[] Scatter(int scenes, int sources, double lowestDeg, double highestDeg, double snrDb = 15)
    {
        var captures = new LabelledScene[scenes];
        for (int i = 0; i < scenes; i++)
        {
            double firstDeg = Within(180);
            double[] bearingsDeg = new double[sources];
            double[] elevationsDeg = new double[sources];
            for (int d = 0; d < sources; d++)
            {
                bearingsDeg[d] = Math.IEEERemainder(firstDeg + ((360 * d + Within(90)) / sources), 360);
                elevationsDeg[d] = double.Lerp(lowestDeg, highestDeg, random.NextDouble());
            }

            captures[i] = Record(bearingsDeg, elevationsDeg, snrDb);
        }

        return captures;
    }

    public LabelledScene Record(double[] bearingsDeg, double[] elevationsDeg, double snrDb)
    {
        Complex[][] responses = [.. bearingsDeg.Zip(elevationsDeg, Response)];
        var samples = new Complex[normals.Length * SnapshotCount];
        for (int t = 0; t < SnapshotCount; t++)
        {
            Complex[] signals = [.. responses.Select(_ => Math.Pow(10, snrDb / 20) * random.Gaussian())];
            for (int m = 0; m < normals.Length; m++)
            {
                samples[(m * SnapshotCount) + t] = random.Gaussian();
                for (int d = 0; d < signals.Length; d++)
                    samples[(m * SnapshotCount) + t] += signals[d] * responses[d][m];
            }
        }

        return new LabelledScene(Snapshots.FromDouble(normals.Length, samples), bearingsDeg)
        {
            ElevationsDeg = elevationsDeg,
        };
    }

    private static (double X, double Y, double Z) UnitVector(double bearingDeg, double elevationDeg)
    {
        (double sin, double cos) = double.SinCosPi(bearingDeg / 180);
        (double up, double level) = double.SinCosPi(elevationDeg / 180);
        return (level * sin, level * cos, up);
    }

    // (2n + 1)·jⁿ⁺¹ / (ka)²hₙ′(ka), with the outgoing spherical Hankel function.
    private static Complex Term(int order, double ka)
    {
        Complex slope = (order / ka * Hankel(order)) - Hankel(order + 1);
        return ((2 * order) + 1) * Complex.Pow(Complex.ImaginaryOne, order + 1) / (ka * ka * slope);

        Complex Hankel(int n) =>
            new(SpecialFunctions.SphericalBesselJ(n, ka), -SpecialFunctions.SphericalBesselY(n, ka));
    }

    private double Within(double bound) => bound * ((2 * random.NextDouble()) - 1);

    private Complex[] Response(double bearingDeg, double elevationDeg)
    {
        (double x, double y, double z) = UnitVector(bearingDeg, elevationDeg);
        return [.. normals.Select((n, m) => gains[m] * Pressure((n.X * x) + (n.Y * y) + (n.Z * z)))];
    }

    // The sum of the terms, each times its Legendre polynomial.
    private Complex Pressure(double cosine)
    {
        Complex sum = Complex.Zero;
        double before = 0;
        double legendre = 1;
        for (int n = 0; n < terms.Length; n++)
        {
            sum += terms[n] * legendre;
            double next = ((((2 * n) + 1) * cosine * legendre) - (n * before)) / (n + 1);
            before = legendre;
            legendre = next;
        }

        return sum;
    }
}

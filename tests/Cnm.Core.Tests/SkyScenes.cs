using static Cnm.Testing.Scenes;

namespace Cnm.Tests;

/// <summary>Scenes with elevations, from the textbook formula.</summary>
internal static class SkyScenes
{
    public static SensorArray Grid { get; } = SensorArray.Rectangular(4, 4);

    public static SensorArray Circle { get; } = SensorArray.Circular(5, 0.4);

    public static SensorArray Cube { get; } =
        SensorArray.FromPositions(
            Enumerable.Range(0, 8).Select(m => new SensorPosition(0.4 * (m % 2), 0.4 * (m / 2 % 2), 0.4 * (m / 4)))
        );

    /// <summary>A 3 × 3 grid that is turned about the x axis, from level at 0° to upright at 90°.</summary>
    public static SensorArray Tilted(double tiltDeg)
    {
        (double sin, double cos) = double.SinCosPi(tiltDeg / 180);
        return SensorArray.FromPositions(
            Enumerable
                .Range(0, 9)
                .Select(m => new SensorPosition(0.4 * (m % 3), 0.4 * (m / 3) * cos, 0.4 * (m / 3) * sin))
        );
    }

    public static (double X, double Y, double Z) Toward(double bearingDeg, double elevationDeg)
    {
        (double sin, double cos) = double.SinCosPi(bearingDeg / 180);
        (double up, double level) = double.SinCosPi(elevationDeg / 180);
        return (level * sin, level * cos, up);
    }

    public static Snapshots Waves(
        SensorArray array,
        (double BearingDeg, double ElevationDeg)[] sources,
        double snrDb = 20,
        int seed = 1,
        double gainError = 0
    )
    {
        var random = new Random(-seed);
        Complex[] gains = [.. array.Positions.Select(_ => 1 + (gainError * random.Gaussian()))];
        double[] numbers = [.. Enumerable.Range(0, sources.Length).Select(source => (double)source)];

        // Each source is made as one in the plane, and its response is then exchanged for the elevated one.
        return PlaneWaves(array, numbers, snrDb, seed: seed + 1000, gain: Exchange);

        Complex Exchange(int m, double number)
        {
            SensorPosition sensor = array.Positions[m];
            (double x, double y, double z) = Toward(sources[(int)number].BearingDeg, sources[(int)number].ElevationDeg);
            double leadWavelengths = (sensor.X * x) + (sensor.Y * y) + (sensor.Z * z);
            return gains[m] * Complex.FromPolarCoordinates(1, Math.Tau * leadWavelengths) / Response(sensor, number);
        }
    }

    /// <summary>The angle on the sphere from a direction to the nearest source of an estimate.</summary>
    public static double ErrorDeg(DoaEstimate estimate, (double BearingDeg, double ElevationDeg) truth)
    {
        (double x, double y, double z) = Toward(truth.BearingDeg, truth.ElevationDeg);
        double nearest = estimate
            .AnglesDeg.Zip(estimate.ElevationsDeg, Toward)
            .Max(found => (found.X * x) + (found.Y * y) + (found.Z * z));
        return double.RadiansToDegrees(Math.Acos(Math.Min(nearest, 1)));
    }
}

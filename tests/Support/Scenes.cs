namespace Cnm.Testing;

/// <summary>Scenes made from the textbook formula, with none of the product's simulator.</summary>
internal static class Scenes
{
    public static SensorArray Ula8 { get; } = SensorArray.Linear(8);

    public static Complex Gaussian(this Random random) =>
        Complex.FromPolarCoordinates(Math.Sqrt(-Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble());

    public static Complex Response(SensorPosition sensor, double angleDeg)
    {
        double leadWavelengths = (sensor.X * double.SinPi(angleDeg / 180)) + (sensor.Y * double.CosPi(angleDeg / 180));
        return Complex.FromPolarCoordinates(1, Math.Tau * leadWavelengths);
    }

    public static Snapshots PlaneWaves(
        SensorArray array,
        double[] anglesDeg,
        double snrDb = 20,
        int snapshots = 200,
        int seed = 1,
        bool coherent = false,
        Func<int, double, Complex> gain = null
    )
    {
        var random = new Random(seed);
        double amplitude = Math.Pow(10, snrDb / 20);
        var samples = new Complex32[array.Sensors * snapshots];
        for (int t = 0; t < snapshots; t++)
        {
            Complex common = random.Gaussian();
            Complex[] signals = [.. anglesDeg.Select(_ => amplitude * (coherent ? common : random.Gaussian()))];
            for (int m = 0; m < array.Sensors; m++)
            {
                Complex value = random.Gaussian();
                for (int d = 0; d < signals.Length; d++)
                    value +=
                        signals[d] * Response(array.Positions[m], anglesDeg[d]) * (gain?.Invoke(m, anglesDeg[d]) ?? 1);
                samples[(m * snapshots) + t] = new Complex32((float)value.Real, (float)value.Imaginary);
            }
        }

        return new Snapshots(array.Sensors, samples);
    }

    /// <summary>Plane waves from out of the x-y plane, with their labels. No two may have one bearing.</summary>
    public static LabelledScene FromAbove(SensorArray array, double[] anglesDeg, double[] elevationsDeg, int seed = 1)
    {
        Snapshots snapshots = PlaneWaves(array, anglesDeg, seed: seed, gain: Raised);
        return new LabelledScene(snapshots, anglesDeg) { ElevationsDeg = elevationsDeg };

        Complex Raised(int m, double angleDeg)
        {
            SensorPosition sensor = array.Positions[m];
            (double up, double level) = double.SinCosPi(elevationsDeg[Array.IndexOf(anglesDeg, angleDeg)] / 180);
            Complex levelPart = Response(new SensorPosition(level * sensor.X, level * sensor.Y), angleDeg);
            return levelPart * Complex.FromPolarCoordinates(1, Math.Tau * sensor.Z * up) / Response(sensor, angleDeg);
        }
    }

    /// <summary>A scene with each sample replaced by a function of its sensor, its time and itself.</summary>
    public static Snapshots Changed(this Snapshots scene, Func<int, int, Complex32, Complex32> change) =>
        new(
            scene.Sensors,
            scene.Samples.ToArray().Select((sample, i) => change(i / scene.Count, i % scene.Count, sample)).ToArray()
        );

    /// <summary>Gains far from one that vary with the angle, as a real array's do.</summary>
    public static Complex WarpedGain(int sensor, double angleDeg) =>
        Complex.FromPolarCoordinates(
            1 + (0.4 * Math.Sin((2.1 * sensor) + double.DegreesToRadians(2 * angleDeg))),
            (1.7 * sensor * sensor) + (0.6 * Math.Cos(sensor + double.DegreesToRadians(3 * angleDeg)))
        );

    public static void AssertAngles(IEnumerable<double> expectedDeg, IEnumerable<double> actualDeg, double toleranceDeg)
    {
        double[] expected = [.. expectedDeg];
        double[] actual = [.. actualDeg];
        Assert.True(
            expected.Length == actual.Length && expected.All(IsFound),
            $"Expected [{string.Join(' ', expected)}] within {toleranceDeg}°, found [{string.Join(' ', actual)}]."
        );

        bool IsFound(double angle) =>
            actual.Any(found => Math.Abs(Math.IEEERemainder(found - angle, 360)) <= toleranceDeg);
    }

    public static void AssertRefused(string cause, Action action) =>
        Assert.Contains(cause, Assert.Throws<CnmInputException>(action).Message, StringComparison.OrdinalIgnoreCase);
}

namespace Cnm.IO;

/// <summary>
/// The rules for true elevations in any kind of file. Unusable ones are left out with a warning, and are no error:
/// the bearings beside them may be all that is wanted.
/// </summary>
internal static class ElevationLabels
{
    public const string Missing = "The labels have no elevations. Give elevations_deg, with one for each bearing.";

    public const string MirroredWarning =
        "Some labels lie below a flat array, which cannot tell below from above and reports its +z side. "
        + "Their mirror images were used. If the array faces down, its +z does too: change the elevations' sign.";

    // A right angle in radians, written in single precision or to a few places, is a little more than 90°.
    private const double RoundingDeg = 0.01;

    /// <summary>Whether a source is on the side of a flat array that it never reports.</summary>
    public static bool AreBelow(SensorArray array, LabelledScene scene) =>
        array.Positions.DistinctBy(sensor => sensor.Z).Count() == 1
        && scene.ElevationsDeg!.Any(elevationDeg => elevationDeg < 0);

    public static LabelledScene Mirrored(LabelledScene scene) =>
        scene with
        {
            ElevationsDeg = [.. scene.ElevationsDeg!.Select(Math.Abs)],
        };

    /// <summary>What a reader gives, or null with a warning if it finds a fault.</summary>
    public static T? OrLeftOut<T>(Func<T?> read, Action<string> warn)
        where T : class
    {
        try
        {
            return read();
        }
        catch (CnmInputException e)
        {
            warn($"The elevations were left out. {e.Message}");
            return null;
        }
    }

    /// <exception cref="CnmInputException">One of the values is no elevation.</exception>
    public static void CheckRange(IEnumerable<double> elevationsDeg, string place)
    {
        foreach (double elevationDeg in elevationsDeg)
        {
            if (Math.Abs(elevationDeg) > 90 + RoundingDeg)
                throw new CnmInputException(
                    $"{place} has {elevationDeg:0.##}°. Give elevations within ±90°, up from the x-y plane toward +z."
                );
        }
    }

    /// <summary>The elevations of those angles that are not padding, or null if one of them is not known.</summary>
    public static double[]? Beside(double[] paddedAnglesDeg, double[]? paddedElevationsDeg)
    {
        if (paddedElevationsDeg is null)
            return null;

        double[] known = [.. paddedElevationsDeg.Where((_, d) => !double.IsNaN(paddedAnglesDeg[d]))];
        return known.Any(double.IsNaN) ? null : Array.ConvertAll(known, degrees => Math.Clamp(degrees, -90, 90));
    }
}

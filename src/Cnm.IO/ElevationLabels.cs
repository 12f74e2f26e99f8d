using Cnm.Geometry;

namespace Cnm.IO;

/// <summary>
/// The rules for true elevations in any kind of file. Unusable ones are left out with a warning, and are no error:
/// the bearings beside them may be all that is wanted.
/// </summary>
internal static class ElevationLabels
{
    public const string LeftOut = "The elevations were left out.";

    // A right angle in radians, written in single precision or to a few places, is a little more than 90°.
    private const double RoundingDeg = 0.01;

    /// <summary>Whether a direction is on the side of a plane of sensors that is never reported.</summary>
    public static bool IsBehind(SensorArray array, Direction direction) =>
        array.Reported(direction).AngleToDeg(direction) > RoundingDeg;

    /// <summary>A scene with labels that the array can report: any behind a flat one are mirrored.</summary>
    /// <exception cref="CnmInputException">The scene has no elevations.</exception>
    public static LabelledScene AsSeenBy(SensorArray array, LabelledScene scene, string place, Action<string> warn)
    {
        if (scene.ElevationsDeg is not { } elevationsDeg)
            throw new CnmInputException(
                $"{place}: The labels have no elevations. Give elevations_deg with one for each bearing, "
                    + "or do not ask for elevation."
            );

        Direction[] labels =
        [
            .. scene.AnglesDeg.Zip(elevationsDeg, (bearing, elevation) => new Direction(bearing, elevation)),
        ];
        if (!labels.Any(label => IsBehind(array, label)))
            return scene;

        warn(
            "Some labels lie behind a flat array, which cannot tell its two sides apart and reports the +z side. Their "
                + "mirror images were used. For an array that faces down, give elevations as positive toward its face."
        );
        Direction[] mirrored = Array.ConvertAll(labels, array.Reported);
        return scene with
        {
            AnglesDeg = Array.ConvertAll(mirrored, label => label.BearingDeg),
            ElevationsDeg = Array.ConvertAll(mirrored, label => label.ElevationDeg),
        };
    }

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
            warn($"{LeftOut} {e.Message}");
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

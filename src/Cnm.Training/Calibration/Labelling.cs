using Cnm.Geometry;

namespace Cnm.Training.Calibration;

/// <summary>Decides from the labels whether a fit is made in the plane or over the sphere.</summary>
internal static class Labelling
{
    /// <summary>
    /// The captures as a fit takes them: either all with elevations, or none. Elevations are dropped where a capture
    /// lacks them or the array cannot tell them. A label behind a flat array gives way to its mirror image, which is
    /// what the array reports.
    /// </summary>
    /// <exception cref="CnmInputException">The elevations of a capture cannot be used.</exception>
    public static LabelledScene[] ForFit(SensorArray array, IEnumerable<LabelledScene> captures)
    {
        LabelledScene[] scenes = [.. captures];
        if (!array.TellsElevation || scenes.Any(scene => scene.ElevationsDeg is null))
            return Array.ConvertAll(scenes, scene => scene with { ElevationsDeg = null });

        foreach ((int index, LabelledScene scene) in scenes.Index())
            Check(index, scene);
        return Array.ConvertAll(scenes, scene => AsReported(array, scene));
    }

    /// <summary>A capture's labels, in the plane if it has no elevations.</summary>
    public static IEnumerable<Direction> DirectionsOf(LabelledScene scene) =>
        scene.AnglesDeg.Select((degrees, d) => new Direction(Bearing.WrapDeg(degrees), scene.ElevationsDeg?[d] ?? 0));

    private static LabelledScene AsReported(SensorArray array, LabelledScene scene)
    {
        IEnumerable<Direction> given = scene.AnglesDeg.Select((deg, d) => new Direction(deg, scene.ElevationsDeg![d]));
        Direction[] reported = [.. given.Select(array.Reported)];
        return scene with
        {
            AnglesDeg = Array.ConvertAll(reported, label => label.BearingDeg),
            ElevationsDeg = Array.ConvertAll(reported, label => label.ElevationDeg),
        };
    }

    private static void Check(int index, LabelledScene scene)
    {
        if (scene.ElevationsDeg!.Count != scene.AnglesDeg.Count)
        {
            throw new CnmInputException(
                $"Capture {index}: it lacks an elevation for each bearing. Give every source its elevation, or none."
            );
        }

        if (!scene.ElevationsDeg.All(degrees => Math.Abs(degrees) <= 90))
        {
            throw new CnmInputException(
                $"Capture {index}: an elevation is not within ±90°. Give degrees up from the x-y plane toward +z."
            );
        }
    }
}

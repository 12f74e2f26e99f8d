using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Signals;

namespace Cnm.Training.Calibration;

/// <summary>A labelled capture that has been checked.</summary>
/// <param name="Index">Its place among those that the user gave.</param>
/// <param name="Scene">The capture.</param>
/// <param name="Sightings">One for each source, by ascending bearing.</param>
internal sealed record CalibrationCapture(int Index, LabelledScene Scene, Sighting[] Sightings)
{
    public Direction[] Labels { get; } = Array.ConvertAll(Sightings, sighting => sighting.Label);

    public bool HasElevations => Scene.ElevationsDeg is not null;

    /// <summary>The covariance after cleaning, kept where there is one source and it has an elevation.</summary>
    public ComplexMatrix? Covariance { get; private init; }

    /// <exception cref="CnmInputException">A capture or its labels cannot be used.</exception>
    public static CalibrationCapture[] Read(SensorArray array, IReadOnlyList<LabelledScene> scenes)
    {
        var nominal = new NominalManifold(array);
        var cleaned = new CleanedScenes(nominal, isOverSphere: scenes.Any(scene => scene.ElevationsDeg is not null));
        var captures = new CalibrationCapture[scenes.Count];
        foreach ((int index, LabelledScene scene) in scenes.Index())
        {
            SceneStatistics statistics;
            try
            {
                Check(array, scene);
                statistics = cleaned.Observe(scene).Statistics;
            }
            catch (CnmInputException e)
            {
                throw new CnmInputException($"Capture {index}: {e.Message}", e);
            }

            Direction[] labels = [.. Labelling.DirectionsOf(scene).OrderBy(label => label.BearingDeg)];
            Sighting[] sightings = Array.ConvertAll(labels, label =>
                Sighting.Of(nominal, statistics, labels.Length, label)
            );
            captures[index] = new CalibrationCapture(index, scene, sightings)
            {
                Covariance = labels.Length == 1 && scene.ElevationsDeg is not null ? CovarianceOf(statistics) : null,
            };
        }

        return captures;
    }

    private static ComplexMatrix CovarianceOf(SceneStatistics statistics)
    {
        var copy = new ComplexMatrix(statistics.Sensors, statistics.Sensors);
        copy.Set(statistics.Covariance);
        return copy;
    }

    private static void Check(SensorArray array, LabelledScene scene)
    {
        IReadOnlyList<double> labels = scene.AnglesDeg;
        if (scene.Snapshots.Sensors != array.Sensors)
        {
            throw new CnmInputException(
                $"it has {scene.Snapshots.Sensors} sensors, but the array {array} has {array.Sensors}. "
                    + "Check the array and the layout."
            );
        }

        if (labels.Count == 0)
            throw new CnmInputException("it has no labels. Give each capture the bearing of every source in it.");
        if (labels.Count >= array.Sensors)
        {
            throw new CnmInputException(
                $"it has {labels.Count} labels, "
                    + $"and {array.Sensors} sensors resolve at most {array.Sensors - 1} sources."
            );
        }

        if (!labels.All(label => Math.Abs(label) <= 360))
            throw new CnmInputException("a label is not an angle within ±360°. Give labels in degrees.");
        if (!labels.All(array.View.Contains))
        {
            throw new CnmInputException(
                $"a label lies outside {array.View}, all that a linear array can tell apart. "
                    + "Measure angles from broadside."
            );
        }
    }
}

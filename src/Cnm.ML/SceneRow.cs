using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using MathNet.Numerics;

namespace Cnm.ML;

/// <summary>A scene as a row, with the default column names.</summary>
public sealed class SceneRow
{
    /// <summary>(re, im) pairs, one sensor's snapshots after another's.</summary>
    public float[] Snapshots { get; set; } = [];

    /// <summary>
    /// The number of sources; zero if it is not known. An engine pool follows it. A transformer follows it if its
    /// <see cref="DirectionsOptions.SourcesColumnName"/> says so, and otherwise warns where its answer differs.
    /// </summary>
    public int Sources { get; set; }

    /// <summary>The true bearings in degrees; empty if they are not known.</summary>
    public float[] Label { get; set; } = [];

    // ML.NET asks a view for a column for each public setter, and the first release's views have only those above. With
    // no such setter, a property becomes a column but is never read from one.

    /// <summary>
    /// The number of sensors, in a row that was made of a scene; otherwise zero. A transformer for another number
    /// refuses the row.
    /// </summary>
    [JsonInclude]
    public int Sensors { get; private init; }

    /// <summary>The true elevations in degrees, in a row that was made of a scene that has them.</summary>
    [JsonInclude]
    public float[] ElevationLabel { get; private set; } = [];

    /// <summary>Copies a scene.</summary>
    public static SceneRow Of(Snapshots scene, int sources = 0) =>
        new()
        {
            Snapshots = MemoryMarshal.Cast<Complex32, float>(scene.Samples.Span).ToArray(),
            Sources = sources,
            Sensors = scene.Sensors,
        };

    /// <summary>Copies a scene and its labels.</summary>
    public static SceneRow Of(LabelledScene scene)
    {
        SceneRow row = Of(scene.Snapshots, scene.AnglesDeg.Count);
        row.Label = [.. scene.AnglesDeg.Select(angle => (float)angle)];
        row.ElevationLabel = [.. (scene.ElevationsDeg ?? []).Select(elevation => (float)elevation)];
        return row;
    }
}

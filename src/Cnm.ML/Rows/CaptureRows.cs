using System.Collections.Concurrent;
using Cnm.IO;
using Cnm.IO.Selection;

namespace Cnm.ML.Rows;

/// <summary>A capture file as a data view. Each cursor reads the file anew.</summary>
internal sealed class CaptureRows(string path, CaptureOptions options, Action<string>? onWarning)
{
    private readonly ConcurrentDictionary<string, bool> reported = new();

    public IDataView Load(DataOperationsCatalog catalog)
    {
        using var capture = Capture.Open(path, options);
        Check(capture);
        return catalog.LoadFromEnumerable(ReadScenes(), SchemaFor(capture.Sensors));
    }

    public IDataView LoadLabelled(DataOperationsCatalog catalog)
    {
        // A list's later files are checked as a cursor reaches them.
        IEnumerable<SceneRow> rows = LabelledFile.Read(path, options, Check).Select(RowOf);
        return catalog.LoadFromEnumerable(rows, SchemaFor(rows.First().Sensors));
    }

    // With the sensors in the column's type, a transformer for another array is refused before any row is read.
    private static SchemaDefinition SchemaFor(int sensors)
    {
        const int AnySnapshots = 0;
        var schema = SchemaDefinition.Create(typeof(SceneRow));
        var type = new VectorDataViewType(NumberDataViewType.Single, sensors, AnySnapshots, 2);
        schema[nameof(SceneRow.Snapshots)].ColumnType = type;
        return schema;
    }

    private IEnumerable<SceneRow> ReadScenes()
    {
        using var capture = Capture.Open(path, options);
        Check(capture);
        foreach (Snapshots scene in capture.Scenes)
        {
            ReportHiddenFaults(scene);
            yield return SceneRow.Of(scene);
        }

        // Some faults show only as the samples are read.
        Check(capture);
    }

    private SceneRow RowOf(LabelledScene scene)
    {
        ReportHiddenFaults(scene.Snapshots);
        return SceneRow.Of(scene);
    }

    // A band or a reference can hide a fault such as clipping from the transformer.
    private void ReportHiddenFaults(Snapshots scene) => Report(SceneOrigin.Of(scene)?.Warnings ?? []);

    private void Check(Capture capture)
    {
        if (capture.IsAudio || capture.Options.Layout == CaptureLayout.Covariance)
            throw new CnmInputException(
                "Rows hold narrowband snapshots, not audio or covariances. Use CaptureEstimator for those."
            );
        Report(capture.Warnings);
    }

    private void Report(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            // Whoever needs the elevations is refused for their lack later. Nobody else should be.
            if (onWarning is null && warning.Contains(ElevationLabels.LeftOut, StringComparison.Ordinal))
                continue;
            if (onWarning is null)
                throw new CnmInputException($"{warning} Pass onWarning to accept this.");

            bool isNew = reported.TryAdd(warning, true);
            if (isNew)
                onWarning(warning);
        }
    }
}

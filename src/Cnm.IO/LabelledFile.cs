using System.IO.Compression;
using System.Runtime.InteropServices;
using Cnm.IO.Binary;
using Cnm.IO.Model;
using Cnm.IO.Readers;
using Cnm.IO.Selection;
using Cnm.IO.Text;

namespace Cnm.IO;

/// <summary>
/// Scenes with their true angles: an .npz or .mat with <c>X</c> and <c>angles_deg</c>, or a list of
/// <c>file,angles_deg</c>. Either may have <c>elevations_deg</c> too.
/// </summary>
public static class LabelledFile
{
    private const string Labels = "angles_deg";
    private const string Elevations = "elevations_deg";

    /// <summary>Reads the scenes as they are reached. A list's files lie relative to it.</summary>
    /// <exception cref="CnmInputException">A file is missing or damaged, or the labels do not match.</exception>
    public static IEnumerable<LabelledScene> Read(string path, CaptureOptions? options = null) =>
        Read(path, options ?? new CaptureOptions(), _ => { });

    /// <summary>Writes an .npz, atomically. The scenes are enumerated once, and all have one shape.</summary>
    /// <exception cref="CnmInputException">There are no scenes, or they differ in shape.</exception>
    public static void Write(string path, IEnumerable<LabelledScene> scenes, int count) =>
        AtomicFile.Write(path, file =>
        {
            using var zip = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true);
            List<Truth> truths = WriteSamples(zip, scenes, count);
            if (truths.Count != count || count == 0)
                throw new CnmInputException(
                    $"{count} scenes were to be written, but there are {truths.Count}. A file needs at least one."
                );

            WritePadded(zip, Labels, truths.ConvertAll(truth => truth.AnglesDeg));
            WritePadded(zip, Elevations, truths.ConvertAll(truth => truth.ElevationsDeg));
            WritePadded(zip, "ranges", truths.ConvertAll(truth => truth.Ranges));
            WritePadded(zip, "carriers", truths.ConvertAll(truth => truth.Carriers));
        });

    /// <summary>Reads the scenes, and shows each capture before its own. Its warnings include the list's.</summary>
    internal static IEnumerable<LabelledScene> Read(string path, CaptureOptions options, Action<Capture> opened)
    {
        using var context = new ReadContext(options);
        ByteRange file = context.Open(path);
        byte[] head = file.Head(Formats.HeadBytes);
        bool isList =
            !Mat5.Matches(head) && TextFile.LooksLikeText(head) && !JsonArrays.LooksLikeJson(TextFile.Start(head));
        if (!isList)
            return ReadArrays(path, options, opened);

        List<LabelledPath> rows = Formats.Guard(path, () =>
        {
            FileLimits.CheckText(file.Length, FileLimits.HeaderBytes);
            return LabelList.Parse(TextFile.Opener(file), warning => context.Warn($"{path}: {warning}"));
        });
        if (rows.Count == 0)
            throw new CnmInputException(
                $"{path}: The list has no rows. Add a line of file,angles_deg for each capture."
            );
        return ReadList(path, rows, context.Warnings, options, opened);
    }

    private static IEnumerable<LabelledScene> ReadList(
        string path,
        List<LabelledPath> rows,
        IReadOnlyList<string> listWarnings,
        CaptureOptions options,
        Action<Capture> opened
    )
    {
        string folder = Path.GetDirectoryName(path) ?? "";
        foreach (LabelledPath row in rows)
        {
            using var capture = Capture.Open(Path.Combine(folder, row.File.Replace('\\', '/')), options);
            foreach (string warning in listWarnings)
                capture.Warn(warning);
            listWarnings = [];

            Admit(capture, $"{path}, line {row.Line}", opened);
            foreach (Snapshots scene in capture.Scenes)
                yield return Labelled(capture, scene, row.AnglesDeg, row.ElevationsDeg, $"{path}, line {row.Line}");
        }
    }

    private static IEnumerable<LabelledScene> ReadArrays(string path, CaptureOptions options, Action<Capture> opened)
    {
        using var capture = Capture.Open(path, options with { Window = null });
        LabelMatrix? angles = Formats.Guard(path, () => LabelMatrix.Find(capture, "angles"));
        LabelMatrix? elevations = ElevationLabels.OrLeftOut(
            () => Formats.Guard(path, () => ElevationsBeside(angles, capture)),
            capture.Warn
        );
        Admit(capture, path, opened);
        if (angles is null)
            throw new CnmInputException(
                $"{path}: The file has no real matrix named {Labels}. "
                    + "Save the true angles beside X, a row for each scene."
            );

        foreach ((int index, Snapshots scene) in capture.Scenes.Index())
            yield return Labelled(
                capture,
                scene,
                angles.RowDeg(index),
                elevations?.RowDeg(index),
                $"{path}, scene {index}"
            );
    }

    private static LabelMatrix? ElevationsBeside(LabelMatrix? angles, Capture capture)
    {
        if (angles is null || LabelMatrix.Find(capture, "elevations") is not { } elevations)
            return null;
        if (elevations.Width != angles.Width)
            throw new CnmInputException(
                $"{elevations.Name} has {elevations.Width} values for a scene, and {angles.Name} has {angles.Width}. "
                    + "Give both one shape."
            );

        ElevationLabels.CheckRange(elevations.AllDeg, elevations.Name);
        return elevations;
    }

    private static void Admit(Capture capture, string place, Action<Capture> opened)
    {
        if (capture is { IsAudio: true, MayBeNarrowband: false })
            throw new CnmInputException(
                $"{place}: Audio is wideband, and only narrowband captures can be trained or scored on."
            );
        if (capture.MayBeNarrowband)
            capture.Warn(AnalyticSignal.Warning);
        opened(capture);
    }

    private static LabelledScene Labelled(
        Capture capture,
        Snapshots scene,
        double[] labels,
        double[]? elevationLabels,
        string place
    )
    {
        const int ShownAngles = 20;
        double[] angles = [.. labels.Where(angle => !double.IsNaN(angle))];

        // Only a coarray resolves as many sources as there are pairs of sensors. Each method checks its own limit.
        int most = scene.Sensors * (scene.Sensors - 1) / 2;
        if (angles.Length == 0 || angles.Length > most || angles.Any(angle => Math.Abs(angle) > 360))
            throw new CnmInputException(
                $"{place}: The labels do not match: a scene of {scene.Sensors} sensors needs 1 to {most} "
                    + $"angles within ±360°, not [{string.Join(' ', angles.Take(ShownAngles))}]."
            );

        Snapshots narrowband = capture.MayBeNarrowband ? capture.Selector.AsNarrowband(scene) : scene;
        return new LabelledScene(narrowband, angles)
        {
            ElevationsDeg = ElevationLabels.Beside(labels, elevationLabels),
        };
    }

    private static List<Truth> WriteSamples(ZipArchive zip, IEnumerable<LabelledScene> scenes, int count)
    {
        using Stream member = Member(zip, "X");
        var truths = new List<Truth>();
        Snapshots? first = null;
        foreach (LabelledScene scene in scenes.Take(count))
        {
            if (first is null)
            {
                first = scene.Snapshots;
                Npy.WriteHeader(member, "<c8", count, first.Sensors, first.Count);
            }

            if (scene.Snapshots.Sensors != first.Sensors || scene.Snapshots.Count != first.Count)
                throw new CnmInputException(
                    "The scenes differ in their number of sensors or snapshots, and one file holds one shape. "
                        + "Fix the number of snapshots."
                );
            member.Write(MemoryMarshal.AsBytes(scene.Snapshots.Samples.Span));
            truths.Add(new Truth(scene.AnglesDeg, scene.ElevationsDeg, scene.Ranges, scene.Carriers));
        }

        return truths;
    }

    // A fixed time makes equal scenes give equal files.
    private static Stream Member(ZipArchive zip, string name)
    {
        ZipArchiveEntry entry = zip.CreateEntry($"{name}.npy", CompressionLevel.NoCompression);
        entry.LastWriteTime = new DateTimeOffset(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
        return entry.Open();
    }

    private static void WritePadded(ZipArchive zip, string name, List<IReadOnlyList<double>?> rows)
    {
        int width = rows.Max(row => row?.Count ?? 0);
        if (width == 0)
            return;

        IEnumerable<double> padding = Enumerable.Repeat(double.NaN, width);
        double[] values = [.. rows.SelectMany(row => (row ?? []).Concat(padding).Take(width))];
        using Stream member = Member(zip, name);
        Npy.WriteHeader(member, "<f8", rows.Count, width);
        member.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    private sealed record Truth(
        IReadOnlyList<double>? AnglesDeg,
        IReadOnlyList<double>? ElevationsDeg,
        IReadOnlyList<double>? Ranges,
        IReadOnlyList<double>? Carriers
    );
}

using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace Cnm.Sweeps.Work;

/// <summary>Labelled captures as the store holds them: fold after fold, and within a fold group after group.</summary>
/// <param name="Blocks">The scenes, in that order.</param>
/// <param name="GroupSizes">The number of scenes in each group, in that order.</param>
internal sealed record CaptureSet(IReadOnlyList<CaptureBlock> Blocks, IReadOnlyList<int> GroupSizes)
{
    public int Folds => Blocks[^1].Fold + 1;
}

/// <summary>
/// Some scenes of one fold. In the store they are a version byte and then, for each scene, three 32-bit counts
/// (sensors, snapshots, sources), the angles as doubles, and the samples as pairs of singles. All is little-endian.
/// In version 2 the elevations follow the angles. A block is keyed by its bytes, so one without them is of version 1.
/// </summary>
internal sealed record CaptureBlock(string Key, int Fold, int Scenes)
{
    private const byte VersionInPlane = 1;
    private const byte VersionWithElevations = 2;

    /// <summary>Packs scenes of which all have elevations, or none.</summary>
    public static byte[] Pack(IReadOnlyList<LabelledScene> scenes)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(scenes[0].ElevationsDeg is null ? VersionInPlane : VersionWithElevations);
        foreach (LabelledScene scene in scenes)
        {
            writer.Write(scene.Snapshots.Sensors);
            writer.Write(scene.Snapshots.Count);
            writer.Write(scene.AnglesDeg.Count);
            foreach (double angle in scene.AnglesDeg.Concat(scene.ElevationsDeg ?? []))
                writer.Write(angle);
            writer.Write(MemoryMarshal.AsBytes(scene.Snapshots.Samples.Span));
        }

        return bytes.ToArray();
    }

    public static List<LabelledScene> Unpack(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        byte version = reader.ReadByte();
        if (version is not (VersionInPlane or VersionWithElevations))
            throw new CnmInputException("The captures were stored by a later release. Upgrade Cnm.");

        var scenes = new List<LabelledScene>();
        while (reader.BaseStream.Position < bytes.Length)
        {
            int sensors = reader.ReadInt32();
            int snapshots = reader.ReadInt32();
            var anglesDeg = new double[reader.ReadInt32()];
            double[]? elevationsDeg = version == VersionWithElevations ? new double[anglesDeg.Length] : null;
            var samples = new Complex32[sensors * snapshots];
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(anglesDeg.AsSpan()));
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(elevationsDeg.AsSpan()));
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(samples.AsSpan()));
            scenes.Add(new LabelledScene(new Snapshots(sensors, samples), anglesDeg) { ElevationsDeg = elevationsDeg });
        }

        return scenes;
    }
}

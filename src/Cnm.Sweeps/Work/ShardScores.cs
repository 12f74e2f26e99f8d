using System.IO.Compression;
using System.Runtime.InteropServices;

namespace Cnm.Sweeps.Work;

/// <summary>What is recorded of each scene. Where a measure does not apply it is NaN.</summary>
internal enum Measure
{
    /// <summary>The RMSPE in degrees.</summary>
    Error,

    /// <summary>The share of the angles within two standard errors of the truth.</summary>
    Covered,

    /// <summary>The mean error of the carriers, or the mean relative error of the ranges.</summary>
    JointError,

    /// <summary>One if the sources were resolved, and zero if not. Version 1 lacks it.</summary>
    Resolved,

    /// <summary>The RMS error of the bearings alone. Only a shard on the sphere has it, which is version 3.</summary>
    BearingError,

    /// <summary>The same for the elevations.</summary>
    ElevationError,
}

/// <summary>
/// A shard's result. It is stored as a version byte and then a zlib stream of little-endian singles: for each method,
/// each <see cref="Measure"/> of all scenes in turn.
/// </summary>
internal sealed class ShardScores
{
    private const byte VersionInPlane = 2;
    private const byte VersionOnSphere = 3;

    private readonly byte version;
    private readonly int scenes;
    private readonly int measures;
    private readonly float[] values;

    public ShardScores(ShardUnit shard)
        : this(shard, shard.IsOnSphere ? VersionOnSphere : VersionInPlane) { }

    private ShardScores(ShardUnit shard, byte version)
    {
        this.version = version;
        Measure last = version switch
        {
            VersionOnSphere => Measure.ElevationError,
            VersionInPlane => Measure.Resolved,
            _ => Measure.JointError,
        };
        measures = (int)last + 1;
        scenes = shard.Count;
        values = new float[shard.Methods.Count * measures * scenes];
    }

    /// <summary>Reads a stored result, or gives null if it is damaged.</summary>
    public static ShardScores? Unpack(ShardUnit shard, byte[] stored)
    {
        if (stored is not [>= 1 and <= VersionOnSphere, ..])
            return null;

        var scores = new ShardScores(shard, version: stored[0]);
        try
        {
            using var zlib = new ZLibStream(new MemoryStream(stored, 1, stored.Length - 1), CompressionMode.Decompress);
            zlib.ReadExactly(MemoryMarshal.AsBytes(scores.values.AsSpan()));
            bool endsHere = zlib.ReadByte() < 0;
            return endsHere ? scores : null;
        }
        catch (Exception e) when (e is InvalidDataException or EndOfStreamException)
        {
            return null;
        }
    }

    public bool Has(Measure measure) => (int)measure < measures;

    /// <summary>One measure of every scene, for the method at that place in the shard's list.</summary>
    public Span<float> Of(int method, Measure measure) =>
        values.AsSpan(((method * measures) + (int)measure) * scenes, scenes);

    public byte[] Pack()
    {
        var packed = new MemoryStream();
        packed.WriteByte(version);
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
            zlib.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        return packed.ToArray();
    }
}

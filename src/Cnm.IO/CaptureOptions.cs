namespace Cnm.IO;

/// <summary>The order of an array's axes. In three dimensions the scenes come first, unless the name says otherwise.</summary>
public enum CaptureLayout
{
    /// <summary>The sensors are the side that matches the array, or else a matrix's shorter side.</summary>
    Auto,

    /// <summary>A row for each sensor.</summary>
    SensorsSnapshots,

    /// <summary>A column for each sensor.</summary>
    SnapshotsSensors,

    /// <summary>Matrices stacked along the last axis, as is usual in MATLAB.</summary>
    SensorsSnapshotsScenes,

    /// <summary>Each matrix is a covariance X·Xᴴ/T.</summary>
    Covariance,
}

/// <summary>What a capture file does not say for itself.</summary>
public sealed record CaptureOptions
{
    /// <summary>The array's number of sensors. Raw interleaved samples need it.</summary>
    public int? Sensors { get; init; }

    /// <summary>The order of the axes.</summary>
    public CaptureLayout Layout { get; init; }

    /// <summary>The variable that holds the capture, or the recording in a SigMF archive.</summary>
    public string? Variable { get; init; }

    /// <summary>Reads the file as raw samples of this type, such as <c>cf32</c>, <c>ci16</c>, <c>ci8</c> or <c>cu8</c>.</summary>
    public string? Datatype { get; init; }

    /// <summary>Cuts each recording into scenes of this many snapshots, and holds only one in memory at a time.</summary>
    public int? Window { get; init; }

    /// <summary>Whether the data is in the opposite sign convention.</summary>
    public bool Conjugate { get; init; }

    /// <summary>How many snapshots a covariance averages, which counts and error bars depend on.</summary>
    public int CovarianceSnapshots { get; init; } = 100;

    internal long MaxUnpackedBytes { get; init; } = FileLimits.UnpackedBytes;
}

namespace Cnm;

/// <summary>Reasons to doubt an estimate.</summary>
[Flags]
public enum DoaWarnings
{
    /// <summary>Nothing speaks against the estimate.</summary>
    None = 0,

    /// <summary>The scene supports fewer sources than were asked for, so some angle is a filler.</summary>
    UnsupportedAngle = 1,

    /// <summary>A source lies at the edge of the scan, or beyond it.</summary>
    EdgeOfScan = 2,

    /// <summary>There are fewer snapshots than sensors.</summary>
    FewSnapshots = 4,

    /// <summary>No model of the array explains the capture with this many sources.</summary>
    Unexplained = 8,

    /// <summary>The array cannot tell some directions in the scan apart.</summary>
    Aliasing = 16,

    /// <summary>The model was not trained for this many sources.</summary>
    UntrainedCount = 32,

    /// <summary>
    /// A channel looks dead or copied. An estimate from <see cref="Snapshots"/> looks closer, and leaves such a channel
    /// out.
    /// </summary>
    SuspectChannel = 64,

    /// <summary>The capture shows errors of the array that were too costly to fit on so many sensors.</summary>
    EffectsLeftOut = 128,

    /// <summary>A source is so nearly above or below the array that it has no bearing.</summary>
    Overhead = 256,
}

using Cnm.Geometry;

namespace Cnm.Audio;

/// <summary>A method for sound. A recording comes as blocks, which may be enumerated more than once.</summary>
internal interface IAudioFinder
{
    /// <summary>The frequencies that are used, with the default filled in.</summary>
    Interval BandHz { get; }

    /// <summary>The fewest samples that a block must have.</summary>
    int FrameLength { get; }

    /// <summary>The bearings of <see cref="Spectrum"/>.</summary>
    double[] ScanDeg { get; }

    /// <summary>Finds so many sources, or counts them if their number is null.</summary>
    (FoundSource[] Sources, DoaWarnings Warnings) Find(IEnumerable<Snapshots> blocks, int? sources);

    /// <summary>What speaks for a source at each bearing, in decibels below the highest.</summary>
    double[] Spectrum(IEnumerable<Snapshots> blocks);
}

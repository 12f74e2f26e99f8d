using Cnm.Signals;

namespace Cnm.Audio;

/// <summary>
/// Looks at a recording's blocks as a method reads them, so that the recording need not be read once more. It finds a
/// channel that is dead or a copy wherever there is sound, and those that clip anywhere.
/// </summary>
internal sealed class ChannelInspection(int microphones, int frameLength)
{
    private readonly SceneStatistics statistics = new(microphones);
    private readonly HashSet<int?> faults = [];
    private readonly SortedSet<int> clipped = [];
    private bool isComplete;

    public int? FaultyChannel => faults.Contains(null) ? null : faults.FirstOrDefault();

    public int[] Clipped => [.. clipped];

    /// <summary>The same blocks. The first time that they are read, they are checked.</summary>
    /// <exception cref="CnmInputException">A block does not suit the array, or all are silent.</exception>
    public IEnumerable<Snapshots> Watch(IEnumerable<Snapshots> blocks)
    {
        foreach (Snapshots block in blocks)
        {
            if (!isComplete)
                Inspect(block);
            yield return block;
        }

        isComplete = true;
        if (faults.Count == 0)
            throw new CnmInputException("The recording is silent: every sample is zero. Check the microphones.");
    }

    private void Inspect(Snapshots block)
    {
        if (block.Sensors != microphones)
        {
            throw new CnmInputException(
                $"The recording has {block.Sensors} channels, but the array has {microphones} microphones. "
                    + "Give a position for each channel, or choose among the channels with --channels."
            );
        }

        if (block.Count < frameLength)
        {
            throw new CnmInputException(
                $"The recording has {block.Count} samples a channel, and one frame takes {frameLength}. "
                    + "Record longer or use a longer window, and check the positions' unit."
            );
        }

        if (!statistics.TryObserve(block.Samples.Span, averagedCount: null, out _))
            return;

        int silent = ChannelHealth.Silent(statistics);
        faults.Add(silent >= 0 ? silent : ChannelHealth.Copied(statistics)?.Second);
        clipped.UnionWith(ChannelHealth.Clipped(block));
    }
}

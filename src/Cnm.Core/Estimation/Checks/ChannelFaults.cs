using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Estimation.Checks;

/// <summary>Finds a capture's dead and copied channels, and leaves them out.</summary>
internal sealed class ChannelFaults(Workspace whole, Snapshots snapshots, int? sources)
{
    // Plane waves must fit this much better without a channel for it to be called deaf.
    private const double LeastImprovement = 1.3;

    // The channels in use, each by its row in the whole capture.
    private int[] kept = [.. Enumerable.Range(0, snapshots.Sensors)];

    /// <summary>The workspace for the channels in use.</summary>
    public Workspace Space
    {
        get => field ?? whole;
        private set;
    }

    /// <summary>The channels in use, ascending.</summary>
    public IReadOnlyList<int> Kept => kept;

    // A fitted array may have weak elements, and wideband sources are not coherent across the sensors.
    private bool CanSeeDeafness => whole.Setup.Manifold is not CalibratedManifold && !whole.Setup.NeedsTime;

    private bool HasSensorsToSpare => kept.Length > (sources ?? 1) + 2;

    /// <summary>The scene on its sound channels. Each fault adds a note.</summary>
    public Observation LeaveOut(Observation scene, List<string> notes)
    {
        while (FindFault() is { } fault)
        {
            if (kept.Length - 1 <= (sources ?? 1))
            {
                throw new CnmInputException(
                    $"Channel {fault.Channel} {fault.Description}, which leaves too few sensors for {sources ?? 1} "
                        + "sources. Mend it, or ask for fewer."
                );
            }

            kept = Without(fault.Channel);
            Space = whole.Keeping(kept);
            scene = Space.Observe(snapshots.Keep(kept));
            DoaMethod method = Space.Setup.Method;
            string change = method == whole.Setup.Method ? "" : $", and {method.Name()} ran on the rest";
            notes.Add($"Channel {fault.Channel} {fault.Description}. It was left out{change}. Check the receiver.");
        }

        // With so few sensors nothing shows whether plane waves would fit better without it.
        int deaf = CanSeeDeafness && !HasSensorsToSpare ? ChannelHealth.Deaf(Space.Statistics) : -1;
        if (deaf >= 0)
            notes.Add(
                $"Channel {kept[deaf]} seems to carry only noise, so the angles may be wrong. Check the receiver."
            );
        return scene;
    }

    private Fault? FindFault()
    {
        int silent = ChannelHealth.Silent(Space.Statistics);
        if (silent >= 0)
            return new Fault(kept[silent], "is dead");
        if (ChannelHealth.Copied(Space.Statistics) is { } pair)
            return CopyAmong(kept[pair.First], kept[pair.Second]);

        int deaf = CanSeeDeafness && HasSensorsToSpare ? ChannelHealth.Deaf(Space.Statistics) : -1;

        // Coherent sources can cancel at a healthy sensor, and then plane waves fit as well with it as without.
        if (deaf >= 0 && Leftover(kept) > LeastImprovement * Leftover(Without(kept[deaf])))
            return new Fault(kept[deaf], "is dead: it carries only noise");
        return null;
    }

    // Which of two is the copy shows only in which of them fits the others, and that takes three others.
    private Fault CopyAmong(int first, int second)
    {
        bool firstIsCopy = kept.Length > 3 && Leftover(Without(first)) < Leftover(Without(second));
        return firstIsCopy
            ? new Fault(first, $"is a copy of channel {second}")
            : new Fault(second, $"is a copy of channel {first}");
    }

    private double Leftover(int[] channels)
    {
        var check = new FitCheck(new SubarrayManifold(whole.Setup.Manifold, channels), whole.Setup.Everywhere);
        Snapshots part = snapshots.Keep(channels);
        Observation scene = new SceneStatistics(channels.Length).Observe(part.Samples.Span, part.AveragedCount);
        return check.Leftover(scene, Math.Min(sources ?? kept.Length / 2, channels.Length - 1));
    }

    private int[] Without(int channel) => Array.FindAll(kept, other => other != channel);

    private sealed record Fault(int Channel, string Description);
}

using Cnm.Estimation;
using Cnm.IO.Selection;
using Cnm.Separation;
using MathNet.Numerics;

namespace Cnm.IO.Separating;

/// <summary>What became of one scene: its sources in the order of the channels, or why it has none.</summary>
internal sealed record SeparatedScene(long Index, DoaEstimate? Estimate, string? Error);

/// <summary>Separates a whole capture into a file, a scene or a block at a time.</summary>
internal sealed class CaptureSeparation(Capture capture, CaptureEstimator estimator, int? sources, CountRule rule)
{
    // A block of sound is a few megabytes.
    private const int BlockSamples = 1 << 19;

    // Talkers come and go, so a recording may need more channels than one window has sources.
    private const int LeastLimitOfSoundChannels = 8;

    /// <summary>
    /// Reports each scene as it is done, and then writes the file. A scene that cannot be used is left silent. Returns
    /// the number of sources, or null if no scene could be used and nothing was written.
    /// </summary>
    public int? Run(SignalFile output, Action<SeparatedScene> report, CancellationToken cancellation)
    {
        int resolvable = Math.Max(capture.Sensors - 1, estimator.IsWideband ? LeastLimitOfSoundChannels : 1);
        bool keepsChannels = output.JoinsScenes || capture.Options.Window is not null;
        SourceChannels? channels = keepsChannels ? new SourceChannels(sources ?? resolvable) : null;

        using var spool = new SignalSpool(Path.GetDirectoryName(Path.GetFullPath(output.Paths[0]))!);
        bool anySucceeded = false;
        long index = 0;
        foreach (Outcome outcome in estimator.IsWideband ? Sounds() : capture.Scenes.Select(Narrowband))
        {
            int[] assigned = [];
            if (outcome.Estimate is { } estimate)
                assigned = channels?.Assign(estimate) ?? [.. Enumerable.Range(0, estimate.AnglesDeg.Count)];

            long before = spool.Length;
            foreach (SignalPiece piece in outcome.Pieces)
            {
                cancellation.ThrowIfCancellationRequested();
                spool.Add(
                    piece with
                    {
                        Scene = index,
                        Channels = OnChannels(piece.Channels, assigned, silent: default),
                    }
                );
            }

            output.CheckScene(spool.Length - before);
            report(new SeparatedScene(index, OnChannels(outcome.Estimate, assigned), outcome.Error));
            anySucceeded |= outcome.Error is null;
            index++;
        }

        if (!anySucceeded)
            return null;

        output.Write(spool);
        return spool.Channels;
    }

    private static T[] OnChannels<T>(IReadOnlyList<T> values, int[] assigned, T silent)
    {
        T[] placed = [.. Enumerable.Repeat(silent, assigned.DefaultIfEmpty(-1).Max() + 1)];
        for (int d = 0; d < assigned.Length; d++)
            placed[assigned[d]] = values[d];
        return placed;
    }

    private static DoaEstimate? OnChannels(DoaEstimate? estimate, int[] assigned)
    {
        if (estimate is null)
            return null;

        return estimate with
        {
            AnglesDeg = Placed(estimate.AnglesDeg)!,
            StdDeg = Placed(estimate.StdDeg),
            ElevationsDeg = Placed(estimate.ElevationsDeg),
            ElevationStdDeg = Placed(estimate.ElevationStdDeg),
            Ranges = Placed(estimate.Ranges),
        };

        double[]? Placed(IReadOnlyList<double>? values) =>
            values is null ? null : OnChannels(values, assigned, double.NaN);
    }

    private static IEnumerable<Neighbours> WithNeighbours(IEnumerable<Snapshots> blocks)
    {
        Snapshots? before = null;
        Snapshots? current = null;
        foreach (Snapshots next in blocks)
        {
            if (current is not null)
                yield return new Neighbours(before, current, next);
            before = current;
            current = next;
        }

        if (current is not null)
            yield return new Neighbours(before, current, After: null);
    }

    private Outcome Narrowband(Snapshots scene)
    {
        var silence = new SignalPiece(Scene: 0, scene.Count, SceneOrigin.Of(scene)?.TunedHz, Channels: []);
        try
        {
            SeparatedSources separated = estimator.Separate(scene, sources, rule);
            return new Outcome(separated.Estimate, Error: null, [silence with { Channels = [.. separated.Signals] }]);
        }
        catch (CnmInputException e)
        {
            return new Outcome(Estimate: null, e.Message, [silence]);
        }
    }

    private IEnumerable<Outcome> Sounds()
    {
        if (capture.Options.Window is not null)
            return WithNeighbours(capture.Scenes).Select(window => Sound([window.Block], [window]));

        int blockLength = Math.Max(BlockSamples / capture.Sensors, estimator.ShortestBlock);
        return capture.ScenesInBlocks(blockLength).Select(blocks => Sound(blocks, WithNeighbours(blocks)));
    }

    private Outcome Sound(IEnumerable<Snapshots> blocks, IEnumerable<Neighbours> inContext)
    {
        try
        {
            (DoaEstimate estimate, SoundFilter? filter) = estimator.DesignSoundFilter(blocks, sources);
            return new Outcome(estimate, Error: null, inContext.Select(block => Filtered(block, filter)));
        }
        catch (CnmInputException e)
        {
            return new Outcome(Estimate: null, e.Message, inContext.Select(block => Filtered(block, filter: null)));
        }

        static SignalPiece Filtered(Neighbours at, SoundFilter? filter)
        {
            ReadOnlyMemory<Complex32>[] signals = filter?.Apply(at.Before, at.Block, at.After) ?? [];
            return new SignalPiece(Scene: 0, at.Block.Count, TunedHz: null, signals);
        }
    }

    /// <summary>A scene's sources and their signals in the order of the angles, or its error and silence.</summary>
    private sealed record Outcome(DoaEstimate? Estimate, string? Error, IEnumerable<SignalPiece> Pieces);

    private sealed record Neighbours(Snapshots? Before, Snapshots Block, Snapshots? After);
}

using Cnm.Cli.Output;
using Cnm.IO.Streaming;
using static System.FormattableString;

namespace Cnm.Cli.Tracking;

/// <summary>Prints each window's row at once, and its new warnings. Another thread may dispose it meanwhile.</summary>
internal sealed class TrackPrinter(ResultWriter writer, bool hasElevation) : IDisposable
{
    private const int RepeatsShown = 3;

    // Some warnings have numbers in them, so a stream without end has no end of different ones.
    private const int MaxRemembered = 1000;

    // A reader that has stalled must not keep the command from ending.
    private static readonly TimeSpan TimeForLastRow = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly Dictionary<string, int> repeats = [];
    private IReadOnlyList<string> standing = [];
    private bool isDisposed;

    public void Print(TrackedWindow window)
    {
        lock (gate)
        {
            if (isDisposed)
                return;

            foreach (string warning in window.Warnings.Except(standing))
                Warn(window.Window, warning);
            standing = window.Warnings;
            writer.Write(RowOf(window));
            writer.Flush();
        }
    }

    public void Dispose()
    {
        if (!gate.TryEnter(TimeForLastRow))
            return;

        isDisposed = true;
        gate.Exit();
        writer.Dispose();
    }

    // The first row sets a table's widths, so these cells are text that is wide enough for a long stream.
    private static (string Name, object? Value)[] TableRow(TrackedWindow window) =>
        [
            ("window", Invariant($"{window.Window, 6}")),
            ("time_s", window.Seconds is { } seconds ? Invariant($"{seconds, 10:F4}") : null),
            ("tracks", string.Join("   ", window.Tracks.Select(Shown))),
        ];

    private static string Shown(Track track)
    {
        string bearing = Invariant($"#{track.Id} {track.AngleDeg, 7:F2} ±{track.StdDeg:F2}");
        string elevation = track.ElevationDeg is null
            ? ""
            : Invariant($" up {track.ElevationDeg:F2} ±{track.ElevationStdDeg:F2}");
        string state = track.State == TrackState.Seen ? "" : $" {track.State.Name()}";
        return bearing + elevation + state;
    }

    private (string Name, object? Value)[] RowOf(TrackedWindow window) =>
        writer switch
        {
            TableWriter => TableRow(window),
            CsvWriter => TrackRow.Flat(window, hasElevation),
            _ => TrackRow.Nested(window),
        };

    private void Warn(long window, string warning)
    {
        if (repeats.Count == MaxRemembered)
            repeats.Clear();
        int count = Math.Min(repeats.GetValueOrDefault(warning), RepeatsShown) + 1;
        repeats[warning] = count;
        if (count < RepeatsShown)
            Messages.Warning($"window {window}: {warning}");
        if (count == RepeatsShown)
            Messages.Warning($"window {window}: {warning} From now on this stands only in JSON and CSV rows.");
    }
}

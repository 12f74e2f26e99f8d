using Cnm.Cli.Output;
using Cnm.Sweeps;

namespace Cnm.Cli.Sweeps;

internal sealed class SweepStatusCommand() : OneSweepCommand("status", "Says where a sweep stands.")
{
    protected override async Task ActOnAsync(OpenSweep sweep, ResultWriter writer, CancellationToken cancellation)
    {
        SweepStatus status = await sweep.Client.StatusAsync(sweep.Id, cancellation);
        writer.Write(
            ("sweep", sweep.Id),
            ("state", sweep.Place.StateOf(sweep.Id, status)),
            ("units", status.Units),
            ("done", status.Done),
            ("running", sweep.Place.IsEmbedded ? null : status.Running),
            ("failed", status.Failures.Count),
            ("silos", sweep.Place.IsEmbedded ? null : status.Workers),
            ("fraction", status.Fraction)
        );

        foreach (string failure in status.Failures)
            Messages.Warning(failure);
        if (status.StoreError is not null)
            Messages.Warning(status.StoreError);
    }
}

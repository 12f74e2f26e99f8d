using Cnm.Cli.Output;

namespace Cnm.Cli.Sweeps;

internal sealed class SweepCancelCommand() : OneSweepCommand("cancel", "Stops a sweep, and keeps what it has done.")
{
    protected override async Task ActOnAsync(OpenSweep sweep, ResultWriter writer, CancellationToken cancellation)
    {
        await sweep.Client.CancelAsync(sweep.Id);
        Messages.Progress($"Sweep {sweep.Id} stops within seconds. Running its plan again resumes it.");
    }
}

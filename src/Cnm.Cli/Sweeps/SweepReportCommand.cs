using Cnm.Cli.Output;
using Cnm.Sweeps;

namespace Cnm.Cli.Sweeps;

internal sealed class SweepReportCommand()
    : OneSweepCommand("report", "Writes and prints a sweep's results, as far as they go.")
{
    protected override async Task ActOnAsync(OpenSweep sweep, ResultWriter writer, CancellationToken cancellation)
    {
        string folder = sweep.Place.Folder ?? throw new CnmInputException("Name the sweep's output folder.");
        SweepStatus status = await sweep.Client.StatusAsync(sweep.Id, cancellation);
        SweepOutput.Deliver(await sweep.Client.ResultsAsync(sweep.Id, cancellation), folder, writer);

        if (status.State != SweepState.Finished)
            Messages.Warning(
                $"Only {status.Done} of the sweep's {status.Units} units are done, so some cells are empty."
            );
    }
}

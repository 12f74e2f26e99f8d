using System.CommandLine;
using Cnm.Cli.Options;
using Cnm.Cli.Output;
using Cnm.Sweeps;

namespace Cnm.Cli.Sweeps;

/// <summary>A sweep, where it lies, and a client that is connected there.</summary>
internal sealed record OpenSweep(string Id, SweepPlace Place, SweepClient Client);

/// <summary>A command on one sweep: an output folder's, or one that is named by its id.</summary>
internal abstract class OneSweepCommand : StoredSweepsCommand
{
    private readonly Option<string?> id = CommonOptions.Text(
        "--id",
        "ID",
        "The sweep, as 'list' shows it. Default: the folder's."
    );

    protected OneSweepCommand(string name, string description)
        : base(name, description) => Add(id);

    protected sealed override async Task ActAsync(
        ParseResult line,
        SweepPlace place,
        ResultWriter writer,
        CancellationToken cancellation
    )
    {
        string sweepId = line.GetValue(id)
            ?? place.FolderSweepId
            ?? throw new CnmInputException("Name the sweep's output folder, or give its --id.");
        await using SweepClient client = await place.ConnectAsync(cancellation);
        await ActOnAsync(new OpenSweep(sweepId, place, client), writer, cancellation);
    }

    protected abstract Task ActOnAsync(OpenSweep sweep, ResultWriter writer, CancellationToken cancellation);
}

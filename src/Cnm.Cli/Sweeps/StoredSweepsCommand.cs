using System.CommandLine;
using Cnm.Cli.Options;
using Cnm.Cli.Output;

namespace Cnm.Cli.Sweeps;

/// <summary>A command on what an output folder or a cluster holds.</summary>
internal abstract class StoredSweepsCommand : CnmCommand
{
    private readonly Argument<string?> folder = new("DIR")
    {
        Description = "The sweep's output folder.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string?> output = CommonOptions.Text("--out", "DIR", "The same, as 'run' takes it.");
    private readonly ClusterFlags cluster;
    private readonly FormatOption format;

    protected StoredSweepsCommand(string name, string description, params string[] moreExamples)
        : base(name, description, $"cnm sweep {name} out/quick", moreExamples)
    {
        Add(folder);
        Add(output);
        cluster = new ClusterFlags(this);
        format = new FormatOption(this);
    }

    protected sealed override async Task<int> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        string? path = line.GetValue(output) ?? line.GetValue(folder);
        SweepFolder? remembered = path is null ? null : SweepFolder.Read(path);
        var place = new SweepPlace(path, remembered?.Id, cluster.Read(line, remembered?.Cluster));
        if (place.Folder is null && place.Cluster is null)
            throw new CnmInputException("Name the sweep's output folder, or its cluster with --cluster.");

        using ResultWriter writer = format.OpenWriter(line);
        await ActAsync(line, place, writer, cancellation);
        return Runner.Done;
    }

    protected abstract Task ActAsync(
        ParseResult line,
        SweepPlace place,
        ResultWriter writer,
        CancellationToken cancellation
    );
}

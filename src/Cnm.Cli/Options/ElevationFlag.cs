using System.CommandLine;

namespace Cnm.Cli.Options;

/// <summary><c>--elevation</c>. <see cref="EstimatorFlags"/> has one of its own.</summary>
internal sealed class ElevationFlag
{
    private const string Estimates =
        "Also estimates elevation, up from the x-y plane toward +z. A flat array reports its +z side.";

    private readonly Option<bool> elevation;

    public ElevationFlag(Command command, string description = Estimates)
    {
        elevation = new Option<bool>("--elevation") { Description = description };
        command.Add(elevation);
    }

    public bool IsGiven(ParseResult line) => line.GetValue(elevation);
}

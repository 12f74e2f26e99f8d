using System.CommandLine;
using Cnm.Cli;
using Cnm.Cli.Commands;
using Cnm.Cli.Options;
using Cnm.Cli.Sweeps;

WarmUp.Start(args);
var root = new RootCommand(
    "Estimates directions of arrival with conditional neural manifolds and the classical methods."
)
{
    new EstimateCommand(),
    new TrackCommand(),
    new SeparateCommand(),
    new EvaluateCommand(),
    new SimulateCommand(),
    new TrainCommand(),
    new SweepCommand(),
    new SiloCommand(),
    new ServeCommand(),
    new FiguresCommand(),
    CommonOptions.Verbose,
    CommonOptions.Threads,
};

return await Runner.RunAsync(root, args);

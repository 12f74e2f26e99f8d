using System.CommandLine;
using Cnm.Cli;

var root = new RootCommand("Estimates directions of arrival with conditional neural manifolds and the classical methods.")
{
    new EstimateCommand(),
    new EvaluateCommand(),
    new SimulateCommand(),
    new TrainCommand(),
    CommonOptions.Verbose,
    CommonOptions.Threads,
};

return await Runner.RunAsync(root, args);

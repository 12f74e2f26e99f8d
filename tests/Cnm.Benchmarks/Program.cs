using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Cnm.Benchmarks;

switch (args)
{
    case ["compare", .. var peers]:
        EigenComparison.Run();
        Console.WriteLine();
        PeerComparison.Run(peers.FirstOrDefault());
        break;
    case ["eigen"]:
        EigenComparison.Run();
        break;
    case ["scaling"]:
        Scaling.Run();
        break;
    case ["sphere"]:
        SphereCosts.Run();
        break;
    case ["count"]:
        CountRates.Run();
        break;
    case ["track", .. var windows]:
        TrackingRates.Run(windows);
        break;
    case ["command"]:
        CommandLineCosts.Run();
        break;
    case ["sweeps", .. var parts]:
        await SweepCosts.RunAsync(parts);
        break;
    case ["serve"]:
        await ServerLoad.RunAsync();
        break;
    case ["micro", .. var filters]:
        Job inProcess = Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance);
        BenchmarkRunner.Run<MicroBenchmarks>(DefaultConfig.Instance.AddJob(inProcess), filters);
        break;
    default:
        Console.Error.WriteLine(
            "Give one of: compare [PEERS.py], eigen, scaling, sphere, count, track [WINDOW...], command, "
                + "sweeps [silos|overhead|memory|coordinator|chaos], serve, micro."
        );
        return 2;
}

return 0;

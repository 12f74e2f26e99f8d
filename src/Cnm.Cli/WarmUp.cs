using Cnm.Estimation;
using Cnm.Geometry;
using MathNet.Numerics;

namespace Cnm.Cli;

/// <summary>
/// Most of a small estimate's time is compiling its code. A spare core compiles the method, which comes last, while
/// this one parses the line, reads the file and the model, and cleans the scene.
/// </summary>
internal static class WarmUp
{
    // The default model's array and scene.
    private const int Sensors = 8;
    private const int SnapshotCount = 200;

    public static void Start(string[] args)
    {
        if (args is not ["estimate", ..] || Environment.ProcessorCount == 1 || HasOption(args, "--threads"))
            return;

        // The default method ends in the likelihood, which neither audio nor a classical method needs.
        bool namesFit = args.Any(argument => argument.Split('=', ':')[^1] is "cnm" or "likelihood");
        bool isAudio = args.Any(argument => argument.EndsWith(".wav", StringComparison.OrdinalIgnoreCase));
        bool fits = namesFit || !(isAudio || HasOption(args, "--method"));
        DoaMethod method = fits ? DoaMethod.Likelihood : DoaMethod.Music;
        var thread = new Thread(() => Estimate(method)) { IsBackground = true };
        thread.Start();
    }

    private static bool HasOption(string[] args, string name) =>
        args.Any(argument => argument.Split('=', ':')[0] == name);

    private static void Estimate(DoaMethod method)
    {
        // One source at broadside, in noise.
        var random = new Random(1);
        var samples = new Complex32[Sensors * SnapshotCount];
        for (int i = 0; i < samples.Length; i++)
        {
            float signal = 2 * MathF.Sin(i % SnapshotCount);
            samples[i] = new Complex32(signal + random.NextSingle() - 0.5f, random.NextSingle() - 0.5f);
        }

        var estimator = new DoaEstimator(new EstimatorOptions { Array = SensorArray.Linear(Sensors), Method = method });
        var workspace = new Workspace(estimator.Setup);
        workspace.Pipeline.Find(workspace.Statistics.Observe(samples), new FoundSource[1]);

        // Whatever the other thread has not reached by now.
        estimator.Estimate(new Snapshots(Sensors, samples));
    }
}

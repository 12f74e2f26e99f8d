using MathNet.Numerics;

namespace Cnm.Cli;

/// <summary>
/// Most of a small estimate's time is compiling its code, which a spare core can do while this one parses and reads.
/// </summary>
internal static class WarmUp
{
    public static void Start(string[] args)
    {
        if (args is ["estimate", ..] && Environment.ProcessorCount > 1 && !args.Contains("--threads"))
            new Thread(Estimate) { IsBackground = true }.Start();
    }

    private static void Estimate()
    {
        var samples = new Complex32[8 * 16];
        for (int i = 0; i < samples.Length; i++)
            samples[i] = new(5 + MathF.Sin(i * i), MathF.Cos(3 * i * i));
        new DoaEstimator(new() { Array = SensorArray.Linear(8) }).Estimate(new Snapshots(8, samples));
    }
}

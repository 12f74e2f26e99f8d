using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Cnm.Benchmarks;

/// <summary>
/// One thread's CPU time in the best of many short rounds, which other work on the machine disturbs least.
/// </summary>
internal static class CpuTiming
{
    // CLOCK_THREAD_CPUTIME_ID on Linux.
    private const int ThreadClock = 3;
    private const int LeastRounds = 3;

    /// <summary>Microseconds for each item. The first rounds are the warm-up, and are never the best.</summary>
    public static double Microseconds(int items, Action<int> work, double seconds)
    {
        double best = double.PositiveInfinity;
        double end = Seconds() + seconds;
        for (int round = 0; round < LeastRounds || Seconds() < end; round++)
        {
            double start = Seconds();
            for (int i = 0; i < items; i++)
                work(i);
            best = Math.Min(best, Seconds() - start);
        }

        return 1e6 * best / items;
    }

    /// <summary>Microseconds for each scene, through the span API.</summary>
    public static double Of(DoaEstimator estimator, Snapshots[] scenes, double seconds)
    {
        var angles = new double[Timing.Sources];
        return Microseconds(scenes.Length, i => estimator.Estimate(scenes[i].Samples.Span, angles), seconds);
    }

    // Other systems have no such clock that is fine enough, and get the wall's.
    private static double Seconds()
    {
        if (OperatingSystem.IsLinux() && ReadClock(ThreadClock, out ClockTime time) == 0)
            return time.Seconds + (1e-9 * time.Nanoseconds);
        return (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;
    }

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int ReadClock(int clock, out ClockTime time);

    private readonly record struct ClockTime(nint Seconds, nint Nanoseconds);
}

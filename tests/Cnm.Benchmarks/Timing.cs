using System.Diagnostics;

namespace Cnm.Benchmarks;

/// <summary>Clocks, and the paper's scenes and scan to run them on.</summary>
internal static class Timing
{
    public const int Sources = 3;

    private const int Rounds = 5;
    private const int Turns = 41;

    // Long enough for the runtime to have recompiled the hot methods.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(0.6);
    private static readonly TimeSpan AllTurns = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan OneTurn = TimeSpan.FromMilliseconds(60);

    /// <summary>
    /// Microseconds on the wall for each item: the best of five rounds, after a warm-up.
    /// </summary>
    public static double Microseconds(int items, Action<int> work)
    {
        var warming = Stopwatch.StartNew();
        while (warming.Elapsed < WarmUp)
            Round();
        return Enumerable.Range(0, Rounds).Min(_ => Round());

        double Round()
        {
            long start = Stopwatch.GetTimestamp();
            for (int i = 0; i < items; i++)
                work(i);
            return Stopwatch.GetElapsedTime(start).TotalMicroseconds / items;
        }
    }

    /// <summary>The same for several kinds of work that take turns, so that a busy host slows all alike.</summary>
    public static double[] InTurns(int items, params Action[] rounds)
    {
        var best = new double[rounds.Length];
        Array.Fill(best, double.PositiveInfinity);
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < AllTurns)
        {
            for (int i = 0; i < rounds.Length; i++)
                best[i] = Math.Min(best[i], 1e6 * Seconds(rounds[i]) / items);
        }

        return best;
    }

    /// <summary>
    /// What two threads get done together, over what one does. Each also works alone, since on a shared host two cores
    /// differ for seconds at a time. The median of many turns counts.
    /// </summary>
    public static double TwoThreads(Action<int> work)
    {
        using var barrier = new Barrier(2);
        var alone = new int[Turns];
        var together = new int[Turns];
        Task other = Task.Factory.StartNew(() => TakeTurns(isFirst: false), TaskCreationOptions.LongRunning);
        TakeTurns(isFirst: true);
        other.Wait();
        return together.Zip(alone, (both, each) => 2.0 * both / each).Order().ElementAt(Turns / 2);

        void TakeTurns(bool isFirst)
        {
            for (int turn = 0; turn < Turns; turn++)
            {
                Interlocked.Add(ref alone[turn], Turn(works: isFirst));
                Interlocked.Add(ref alone[turn], Turn(works: !isFirst));
                Interlocked.Add(ref together[turn], Turn(works: true));
            }
        }

        int Turn(bool works)
        {
            barrier.SignalAndWait();
            long start = Stopwatch.GetTimestamp();
            int done = 0;
            for (; works && Stopwatch.GetElapsedTime(start) < OneTurn; done++)
                work(done);
            return done;
        }
    }

    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    public static Snapshots[] Scenes(int count, int sensors = 8, int snapshots = 200)
    {
        var conditions = new Conditions { Snapshots = snapshots, Sources = Sources };
        var simulator = new SceneSimulator(SensorArray.Linear(sensors), conditions, seed: 1);
        return [.. Enumerable.Range(0, count).Select(i => simulator.Simulate(i).Snapshots)];
    }

    /// <summary>Microseconds for each scene, through the span API.</summary>
    public static double Of(DoaEstimator estimator, Snapshots[] scenes)
    {
        var angles = new double[Sources];
        return Microseconds(scenes.Length, i => estimator.Estimate(scenes[i].Samples.Span, angles));
    }

    public static EstimatorOptions Options(DoaMethod method, int sensors = 8) =>
        new EstimatorOptions
        {
            Array = SensorArray.Linear(sensors),
            Method = method,
            View = new AngleRange(-65, 65),
        };

    public static DoaEstimator Estimator(DoaMethod method, int sensors = 8) =>
        new DoaEstimator(Options(method, sensors));

    /// <summary>Runs <c>cnm</c>, and gives its seconds and the most memory that it held, in MB.</summary>
    public static (double Seconds, double PeakMb) Command(params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(CnmProcess.StartInfo(arguments));
        Task<string> errors = process.StandardError.ReadToEndAsync();
        _ = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);

        // The peak can be read only while the process lives, so a young one is asked often.
        long peak = 0;
        while (!process.WaitForExit(milliseconds: clock.Elapsed.TotalSeconds < 1 ? 20 : 250))
            peak = Math.Max(peak, PeakOf(process));

        Assert.True(process.ExitCode == 0, errors.Result);
        return (clock.Elapsed.TotalSeconds, peak / 1e6);
    }

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}

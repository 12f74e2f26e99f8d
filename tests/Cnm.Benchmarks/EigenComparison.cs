using System.Runtime.InteropServices;
using System.Text.Json;

namespace Cnm.Benchmarks;

/// <summary>
/// <c>music</c> against MUSIC in C++ with Eigen, on the same scenes and in turns. <c>CXX</c> names the compiler, and
/// <c>EIGEN3_INCLUDE_DIR</c> the folder of Eigen's headers.
/// </summary>
internal static class EigenComparison
{
    private const int Turns = 3;
    private const double SecondsPerTurn = 0.7;

    // The peer gives the nearest point of its scan, and they are this far apart.
    private const double ScanStepDeg = 0.25;

    // So many scenes are too large together for the nearer caches, as a stream of new ones would be.
    private static readonly (int Sensors, int Snapshots, int Scenes)[] Sizes =
    [
        (8, 200, 512),
        (5, 65_536, 16),
        (64, 1000, 16),
        (256, 1000, 2),
    ];

    private static readonly string[] HeaderFolders =
    [
        Environment.GetEnvironmentVariable("EIGEN3_INCLUDE_DIR"),
        "/usr/include/eigen3",
        "/usr/local/include/eigen3",
        "/opt/homebrew/include/eigen3",
    ];

    public static void Run()
    {
        using var folder = new ScratchFolder();
        string program = folder.PathOf("eigen_music");
        bool hasPeer = TryBuild(program);
        Console.WriteLine("| `music` | µs | Eigen, µs | ratio |\n|---|--:|--:|--:|");
        foreach ((int sensors, int snapshots, int count) in Sizes)
        {
            Snapshots[] scenes = Timing.Scenes(count, sensors, snapshots);
            DoaEstimator estimator = Timing.Estimator(DoaMethod.Music, sensors);
            string file = folder.PathOf("scenes.cf32");
            Write(scenes, file);

            double ours = double.PositiveInfinity;
            double theirs = double.PositiveInfinity;
            for (int turn = 0; turn < Turns; turn++)
            {
                ours = Math.Min(ours, CpuTiming.Of(estimator, scenes, SecondsPerTurn));
                if (hasPeer)
                    theirs = Math.Min(theirs, TimePeer(program, file, estimator, scenes));
            }

            string comparison = hasPeer ? $"{theirs:#,0.0} | {theirs / ours:0.0}×" : "not run | ";
            Console.WriteLine($"| {sensors} × {snapshots:#,0} | {ours:#,0.0} | {comparison} |");
        }
    }

    private static bool TryBuild(string program)
    {
        string headers = Array.Find(HeaderFolders, Directory.Exists);
        if (headers is null)
        {
            Console.Error.WriteLine("Eigen was not found. Install libeigen3-dev, or set EIGEN3_INCLUDE_DIR.");
            return false;
        }

        string compiler = Environment.GetEnvironmentVariable("CXX") ?? "c++";
        string[] flags = ["-std=c++17", "-O3", "-march=native", "-ffast-math", "-DNDEBUG", "-I", headers];
        CnmResult build = PeerProcess.TryRun(
            compiler,
            [.. flags, PeerProcess.PathOf("eigen_music.cpp"), "-o", program]
        );
        if (build is null)
        {
            Console.Error.WriteLine($"There is no compiler {compiler}. Install one, or set CXX.");
            return false;
        }

        build.Succeeded();
        return true;
    }

    private static void Write(Snapshots[] scenes, string path)
    {
        using FileStream file = File.Create(path);
        foreach (Snapshots scene in scenes)
            file.Write(MemoryMarshal.AsBytes(scene.Samples.Span));
    }

    private static double TimePeer(string program, string file, DoaEstimator estimator, Snapshots[] scenes)
    {
        string[] arguments =
        [
            file,
            $"{scenes[0].Sensors}",
            $"{scenes[0].Count}",
            $"{Timing.Sources}",
            $"{SecondsPerTurn}",
        ];
        PeerResult result = JsonSerializer.Deserialize<PeerResult>(
            PeerProcess.TryRun(program, arguments).Succeeded().Output
        );

        // A time means nothing unless both did the same job. Sources that neither resolves may differ.
        IEnumerable<double> ours = scenes.SelectMany(scene => AnglesOf(estimator, scene));
        IEnumerable<double> theirs = result.AnglesDeg.Chunk(Timing.Sources).SelectMany(angles => angles.Order());
        double[] differences = [.. ours.Zip(theirs, (a, b) => Math.Abs(a - b)).Order()];
        Assert.InRange(differences[differences.Length / 2], 0, ScanStepDeg);
        return result.Microseconds;
    }

    private static double[] AnglesOf(DoaEstimator estimator, Snapshots scene)
    {
        var angles = new double[Timing.Sources];
        estimator.Estimate(scene.Samples.Span, angles);
        return angles;
    }

    private sealed record PeerResult(double Microseconds, double[] AnglesDeg);
}

using System.Diagnostics;
using System.Text.Json;
using static Cnm.Testing.Streams;

namespace Cnm.Cli.Tests;

public sealed class TrackCommandTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);
    private static readonly string[] Flags = ["--array", "uca:5:0.4", "--window", "256"];

    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData("table", "^window  tracks\n     0\n     1  #1   [34].\\.\\d\\d ±0\\.\\d\\d\n     2  #1 .* coasting\n$")]
    [InlineData(
        "csv",
        "^window,time_s,ids,angles_deg,std_deg,rates_deg_per_window,states,warnings\n"
            + "0,,,,,,,\n1,,1,[34].\\.\\d+,0\\.\\d+,0,seen,\n2,,1,.*,coasting,.*NaN.*\n$"
    )]
    public void A_file_gives_a_row_for_each_window_a_bad_one_too(string format, string expected)
    {
        Snapshots[] windows = Windows(3, k => k == 0 ? [] : [40]);
        windows[2] = windows[2].Changed((_, t, sample) => t == 9 ? float.NaN : sample);
        File.WriteAllBytes(folder.PathOf("a.cf32"), Interleaved(windows));

        CnmResult result = CnmProcess.Run(["track", folder.PathOf("a.cf32"), .. Flags, "--format", format]).Succeeded();

        Assert.Matches(expected, result.Output.ReplaceLineEndings("\n"));
        Assert.StartsWith("warning: window 2: ", result.Errors);
    }

    [SkippableFact]
    public async Task Rows_come_while_the_pipe_is_open_and_a_signal_ends_the_command_cleanly()
    {
        Programs.Require("sh");
        ProcessStartInfo start = CnmProcess.StartInfo([
            "track",
            "-",
            .. Flags,
            "--datatype",
            "cf32",
            "--rate",
            "512",
            "--format",
            "json",
        ]);
        start.RedirectStandardInput = true;
        using Process process = Process.Start(start);
        foreach ((int k, Snapshots window) in Windows(2, _ => [-120]).Index())
        {
            await process.StandardInput.BaseStream.WriteAsync(Interleaved(window));
            await process.StandardInput.BaseStream.FlushAsync();
            JsonElement row = JsonDocument
                .Parse(await process.StandardOutput.ReadLineAsync().WaitAsync(Patience))
                .RootElement;

            Assert.Equal(k, row.GetProperty("window").GetInt32());
            Assert.Equal(k / 2.0, row.GetProperty("time_s").GetDouble());
            Assert.Empty(row.GetProperty("warnings").EnumerateArray());
            JsonElement track = row.GetProperty("tracks").EnumerateArray().Single();
            Assert.Equal(1, track.GetProperty("id").GetInt32());
            Assert.Equal(-120, track.GetProperty("angle_deg").GetDouble(), 1.0);
            Assert.InRange(track.GetProperty("std_deg").GetDouble(), 0.01, 1);
        }

        await Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).WaitForExitAsync();
        await AssertEndsCleanlyAsync(process);
    }

    [SkippableFact]
    public async Task A_live_source_is_left_when_nobody_reads_the_rows_any_more()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows does not tell a closed pipe.");
        Snapshots scene = Windows(1, _ => [40])[0];
        using var heimdall = new Heimdall(
            Enumerable.Range(0, int.MaxValue).Select(k => new HeimdallFrame(k, scene).ToBytes())
        );
        using Process process = Process.Start(CnmProcess.StartInfo(["track", heimdall.Address, .. Flags]));

        Assert.Equal("window  time_s      tracks", await process.StandardOutput.ReadLineAsync().WaitAsync(Patience));
        process.StandardOutput.Close();

        await AssertEndsCleanlyAsync(process);
    }

    public void Dispose() => folder.Dispose();

    private static async Task AssertEndsCleanlyAsync(Process process)
    {
        try
        {
            await process.WaitForExitAsync().WaitAsync(Patience);
            Assert.Equal(0, process.ExitCode);
            Assert.DoesNotContain("error", await process.StandardError.ReadToEndAsync());
        }
        finally
        {
            process.Kill();
        }
    }
}

using System.ComponentModel;
using System.Diagnostics;

namespace Cnm.Benchmarks;

/// <summary>Runs the tools that the peers need, which a machine may lack.</summary>
internal static class PeerProcess
{
    public static string PathOf(string peer) => Repository.PathOf($"tests/Cnm.Benchmarks/Peers/{peer}");

    /// <summary>The outcome, or null if there is no such program.</summary>
    public static CnmResult TryRun(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            return CnmProcess.Run(start);
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}

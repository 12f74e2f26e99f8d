using System.Runtime.InteropServices;

namespace Cnm.Cli.Tracking;

/// <summary>
/// Whether anyone still reads standard output. .NET ignores a broken pipe there, so a source without end would run on
/// after <c>head</c> had left. Windows has no such call.
/// </summary>
internal static class StandardOutput
{
    private const int Descriptor = 1;

    // The values of poll(2), which Linux and macOS share.
    private const short Writable = 0x4;
    private const short Error = 0x8;
    private const short HungUp = 0x10;

    public static bool IsClosed
    {
        get
        {
            if (OperatingSystem.IsWindows())
                return false;

            var request = new PollRequest { Descriptor = Descriptor, Events = Writable };
            return Poll(ref request, count: 1, timeoutMilliseconds: 0) > 0 && (request.Answer & (Error | HungUp)) != 0;
        }
    }

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest request, nuint count, int timeoutMilliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Events;
        public short Answer;
    }
}

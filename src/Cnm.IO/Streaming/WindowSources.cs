using Cnm.IO.Binary;
using Cnm.IO.Model;
using Cnm.IO.Readers;

namespace Cnm.IO.Streaming;

/// <summary>Cuts each kind of source into windows, as they arrive.</summary>
/// <param name="options">How to read, with the window's length.</param>
/// <param name="notify">Takes what cannot wait for a window, or comes after the last.</param>
internal sealed class WindowSources(CaptureOptions options, Action<string> notify)
{
    public const string StandardInput = "-";

    /// <summary>A receiver's address, standard input, or a file.</summary>
    public IEnumerable<StreamWindow> Named(string source, CancellationToken cancellation)
    {
        if (KrakenAddress.IsMeant(source))
        {
            var receiver = new KrakenReceiver(KrakenAddress.Parse(source), notify);
            return new KrakenWindows(options, notify).Cut(receiver.Frames(cancellation));
        }

        if (source.Contains("://", StringComparison.Ordinal))
            throw new CnmInputException(
                $"'{source}' is no source. Give a file, - for a pipe, or kraken://HOST[:PORT]."
            );
        return source == StandardInput ? Arriving(Console.OpenStandardInput()) : InFile(source);
    }

    /// <summary>Raw samples, a WAV or Heimdall's frames. It never reads past the end of a window.</summary>
    public IEnumerable<StreamWindow> Arriving(Stream stream, string extension = "")
    {
        if (RawIq.DatatypeOf(extension, options) is { } datatype)
        {
            long rawBytes = RawIq.SnapshotBytes(datatype, options);
            return Interleaved(stream, rawBytes, (data, context) => RawIq.Read(data, datatype, context));
        }

        var head = new byte[Wav.FileHeaderBytes];
        if (stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) == 0)
            return [];
        if (KrakenHeader.Matches(head))
            return new KrakenWindows(options, notify).Cut(KrakenFrame.AllOf(stream, head, notify));
        if (!Wav.Matches(head))
        {
            throw new CnmInputException(
                "A pipe carries a WAV, KrakenSDR frames or raw samples. For raw ones give their --datatype, such as "
                    + "cf32, ci16 or cu8. Give any other format as a file."
            );
        }

        var header = Formats.Guard(name: null, () => Wav.ReadHeader(stream, head));
        return Interleaved(stream, header.SnapshotBytes, header.Read);
    }

    public static IEnumerable<StreamWindow> InCapture(Func<Capture> open)
    {
        using Capture capture = open();
        long number = 0;
        foreach (Snapshots scene in capture.WindowsInOneBuffer())
        {
            yield return StreamWindow.InTurn(number, capture, scene);
            number++;
        }
    }

    private static bool HoldsFrames(FileStream file)
    {
        var head = new byte[sizeof(uint)];
        RandomAccess.Read(file.SafeFileHandle, head, fileOffset: 0);
        return KrakenHeader.Matches(head);
    }

    // A named pipe is read as it arrives. So are recorded frames, since a window may run from one into the next.
    private IEnumerable<StreamWindow> InFile(string path)
    {
        using FileStream? file = File.Exists(path)
            ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0)
            : null;
        IEnumerable<StreamWindow> windows =
            file is not null && (!file.CanSeek || HoldsFrames(file))
                ? Arriving(file, Path.GetExtension(path).ToLowerInvariant())
                : InCapture(() => Capture.Open(path, options));
        foreach (StreamWindow window in windows)
            yield return window;
    }

    private IEnumerable<StreamWindow> Interleaved(
        Stream stream,
        long snapshotBytes,
        Func<ByteRange, ReadContext, FileContent> read
    )
    {
        using var buffer = new WindowBuffer(snapshotBytes, options, read);
        for (long number = 0; ; number++)
        {
            int filled = stream.ReadAtLeast(buffer.Bytes, buffer.Bytes.Length, throwOnEndOfStream: false);
            if (filled < buffer.Bytes.Length)
            {
                if (filled > 0 && number > 0)
                    notify($"The last {filled} bytes do not fill a window, and were left out.");
                yield break;
            }

            yield return StreamWindow.InTurn(number, buffer.Capture, buffer.Decode());
        }
    }
}

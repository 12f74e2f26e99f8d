using Cnm.IO.Binary;
using Cnm.IO.Model;

namespace Cnm.IO.Streaming;

/// <summary>
/// One window's bytes, which a stream fills again and again. They are opened as a capture, so that a stream is decoded
/// and selected exactly as a file is.
/// </summary>
internal sealed class WindowBuffer : IDisposable
{
    private readonly IEnumerable<Snapshots> windows;

    /// <param name="snapshotBytes">The size of one snapshot of all channels.</param>
    /// <param name="options">How to read, with the window's length.</param>
    /// <param name="read">Describes the bytes.</param>
    public WindowBuffer(long snapshotBytes, CaptureOptions options, Func<ByteRange, ReadContext, FileContent> read)
    {
        long size = snapshotBytes * options.Window!.Value;
        if (size > FileLimits.InMemoryBytes)
            throw new CnmInputException(
                $"A window of {options.Window} snapshots is too large to hold. Use a shorter one."
            );

        Bytes = new byte[size];
        var data = ByteRange.Of(new MemoryStream(Bytes, writable: false));
        Capture = Capture.Of(context => read(data, context), options);
        windows = Capture.WindowsInOneBuffer();
    }

    public byte[] Bytes { get; }

    public Capture Capture { get; }

    /// <summary>The window that the bytes hold now.</summary>
    public Snapshots Decode() => windows.First();

    public void Dispose() => Capture.Dispose();
}

using System.Net.Sockets;

namespace Cnm.IO.Streaming;

/// <summary>
/// A client of Heimdall's <c>iq_server</c>. It says "streaming" for the first frame, "IQDownload" for each further
/// one, and "q" to leave. It never uses the control port, so the receiver keeps its tuning.
/// </summary>
internal sealed class KrakenReceiver(KrakenAddress address, Action<string> notify)
{
    private static readonly TimeSpan ConnectionTimeout = TimeSpan.FromSeconds(10);

    // A frame lasts half a second, or several where the receiver decimates.
    private static readonly TimeSpan FrameTimeout = TimeSpan.FromSeconds(30);

    // The pause between attempts to connect doubles from the first to the longest.
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(2);

    // Longer than a first estimate takes to compile, and short enough that bearings are not stale.
    private static readonly TimeSpan ConsumerPatience = TimeSpan.FromSeconds(2);

    // The server does not guard its writes against a closed socket, so a frame on its way is given time to arrive.
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(1);

    private long received;
    private int reconnections;

    /// <summary>The frames, without end. A connection that drops is made again.</summary>
    /// <exception cref="CnmInputException">No first frame could be had.</exception>
    public IEnumerable<KrakenFrame> Frames(CancellationToken cancellation)
    {
        using var queue = new FrameQueue(ConsumerPatience);
        using var leave = new CancellationTokenSource();
        using var hangUp = new CancellationTokenSource();
        Task receiving = Task.Factory.StartNew(
            () => Receive(queue, leave.Token, hangUp.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        try
        {
            foreach (KrakenFrame frame in queue.Consume(cancellation))
                yield return frame;
        }
        finally
        {
            leave.Cancel();
            hangUp.CancelAfter(Farewell);
            receiving.GetAwaiter().GetResult();
        }
    }

    private static bool IsLossOfConnection(Exception e) =>
        e
            is IOException
                or SocketException
                or InvalidDataException
                or OperationCanceledException
                or ObjectDisposedException;

    private static string Reason(Exception e) =>
        e is OperationCanceledException ? "It did not answer" : e.GetBaseException().Message.TrimEnd('.');

    private void Receive(FrameQueue queue, CancellationToken leave, CancellationToken hangUp)
    {
        try
        {
            TimeSpan pause = FirstPause;
            while (!leave.IsCancellationRequested)
            {
                long before = received;
                if (Converse(queue, leave, hangUp) is not { } reason)
                    return;
                if (received == 0)
                {
                    throw new CnmInputException(
                        $"No frame came from {address}: {reason}. Check the address, and that Heimdall runs there "
                            + "with out_data_iface_type = eth."
                    );
                }

                if (received > before)
                {
                    notify($"The connection to {address} was lost: {reason}. Trying again until it is back.");
                    reconnections++;
                    pause = FirstPause;
                }

                leave.WaitHandle.WaitOne(pause);
                pause = 2 * pause < LongestPause ? 2 * pause : LongestPause;
            }
        }
        finally
        {
            queue.Complete();
        }
    }

    // Returns why the connection failed, or null if it was left on purpose.
    private string? Converse(FrameQueue queue, CancellationToken leave, CancellationToken hangUp)
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        using CancellationTokenRegistration closing = hangUp.Register(socket.Dispose);
        try
        {
            Connect(socket, leave);
            using var stream = new NetworkStream(socket);
            stream.Write("streaming"u8);
            while (TryReceiveFrame(stream, queue, leave))
                stream.Write("IQDownload"u8);
            stream.Write("q"u8);
            return null;
        }
        catch (Exception e) when (IsLossOfConnection(e))
        {
            return leave.IsCancellationRequested ? null : Reason(e);
        }
    }

    private void Connect(Socket socket, CancellationToken leave)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(leave);
        timeout.CancelAfter(ConnectionTimeout);
        socket.ConnectAsync(address.Host, address.Port, timeout.Token).AsTask().GetAwaiter().GetResult();
        socket.NoDelay = true;
        socket.ReceiveTimeout = (int)FrameTimeout.TotalMilliseconds;
    }

    // False once it is time to leave.
    private bool TryReceiveFrame(Stream stream, FrameQueue queue, CancellationToken leave)
    {
        KrakenFrame frame = queue.Borrow();
        if (!frame.TryRead(stream))
            throw new EndOfStreamException("It closed the connection");

        frame.Serial = received;
        frame.Reconnections = reconnections;
        received++;
        try
        {
            queue.Add(frame, leave);
            return true;
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }
}

using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;

namespace Cnm.Testing;

/// <summary>One of Heimdall's frames, with its header's fields in the order of <c>iq_header_struct</c>.</summary>
/// <param name="Index">The frame's <c>cpi_index</c>.</param>
/// <param name="Scene">Its samples; null for a dummy frame.</param>
internal sealed record HeimdallFrame(int Index, Snapshots Scene)
{
    public const int RateHz = 2_400_000;

    public bool IsCalibration { get; init; }

    public bool IsSynchronised { get; init; } = true;

    public bool IsOverdriven { get; init; }

    public long TunedHz { get; init; } = 433_000_000;

    public byte[] ToBytes()
    {
        int dataOrCalibration = IsCalibration ? 3 : 0;
        using var frame = new MemoryStream();
        using var writer = new BinaryWriter(frame);
        writer.Write(0x2BF7B95A); // sync_word
        writer.Write(Scene is null ? 1 : dataOrCalibration); // frame_type
        writer.Write(new byte[16 + 4]); // hardware_id, unit_id
        writer.Write(Scene?.Sensors ?? 5); // active_ant_chs
        writer.Write(new byte[4 + 4]); // ioo_type, padding
        writer.Write(TunedHz); // rf_center_freq
        writer.Write((long)RateHz); // adc_sampling_freq
        writer.Write((long)RateHz); // sampling_freq
        writer.Write(Scene?.Count ?? 0); // cpi_length
        writer.Write(new byte[4 + 8 + 4]); // padding, time_stamp, daq_block_index
        writer.Write(Index); // cpi_index
        writer.Write(0L); // ext_integration_cntr
        writer.Write(3); // data_type
        writer.Write(32); // sample_bit_depth
        writer.Write(IsOverdriven ? 1 : 0); // adc_overdrive_flags
        writer.Write(new byte[32 * 4]); // if_gains
        writer.Write(1); // delay_sync_flag
        writer.Write(IsSynchronised ? 1 : 0); // iq_sync_flag
        writer.Write(6); // sync_state
        writer.Write(IsCalibration ? 1 : 0); // noise_source_state
        writer.Write(new byte[192 * 4]); // reserved
        writer.Write(7); // header_version
        if (Scene is not null)
            writer.Write(MemoryMarshal.AsBytes(Scene.Samples.Span));
        return frame.ToArray();
    }
}

/// <summary>
/// A stand-in on loopback for Heimdall's IQ server. It sends a frame for each right request, and closes a connection
/// at a wrong one or once that connection's frames have run out.
/// </summary>
internal sealed class Heimdall : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    /// <param name="connections">The frames of each connection in turn.</param>
    public Heimdall(params IEnumerable<byte[]>[] connections)
    {
        listener.Start();
        Address = $"kraken://127.0.0.1:{((IPEndPoint)listener.LocalEndpoint).Port}";
        _ = Task.Run(() => ServeAsync(connections));
    }

    public string Address { get; }

    public ConcurrentQueue<string> Requests { get; } = [];

    public void Dispose() => listener.Dispose();

    private async Task ServeAsync(IEnumerable<byte[]>[] connections)
    {
        foreach (IEnumerable<byte[]> frames in connections)
        {
            using TcpClient client = await listener.AcceptTcpClientAsync();
            NetworkStream stream = client.GetStream();
            string expected = "streaming";
            foreach (byte[] frame in frames)
            {
                if (await ReadRequestAsync(stream) != expected)
                    break;
                await stream.WriteAsync(frame);
                expected = "IQDownload";
            }

            // To close with a request unread would reset the connection, and could lose what was sent.
            client.Client.Shutdown(SocketShutdown.Send);
            await ReadRequestAsync(stream);
        }
    }

    private async Task<string> ReadRequestAsync(NetworkStream stream)
    {
        var bytes = new byte[1024];
        string request = Encoding.ASCII.GetString(bytes, 0, await stream.ReadAsync(bytes));
        Requests.Enqueue(request);
        return request;
    }
}

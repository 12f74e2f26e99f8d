using Cnm.IO.Binary;
using Cnm.IO.Model;
using Cnm.IO.Readers;

namespace Cnm.IO.Streaming;

/// <summary>
/// Cuts Heimdall's frames into windows. A window runs on from one data frame into the next, but never across a
/// calibration, a lost frame or a change of the receiver's settings.
/// </summary>
internal sealed class KrakenWindows(CaptureOptions options, Action<string> notify)
{
    private const string Calibrating = "The receiver is calibrating, so there are no windows until it has done.";
    private const string Reconnected = "The connection to the receiver was lost before this window, and made again.";
    private const string Unsynchronised =
        "The receiver's channels are not synchronised, so this window was not used. Wait for it to calibrate.";

    private readonly int length = options.Window!.Value;
    private readonly KrakenHeader settings = new(new byte[KrakenHeader.Size]);
    private readonly List<string> warnings = [];

    // The last frame, and the length of the last that held data. A frame without data lasts as long.
    private long lastSerial = -1;
    private uint lastIndex;
    private int lastReconnections;
    private bool isCalibrating;
    private long frameSamples;

    // The window that is being filled.
    private long number;
    private int filled;
    private bool isSynchronised = true;
    private long gapSamples;
    private long lostSamples;

    // Its start, in samples since the settings last changed, and when they did.
    private long position;
    private double settingsSeconds;

    public IEnumerable<StreamWindow> Cut(IEnumerable<KrakenFrame> frames)
    {
        WindowBuffer? buffer = null;
        string? refusal = null;
        foreach (KrakenFrame frame in frames)
        {
            if (!Admit(frame))
                continue;

            if (!frame.Header.HasSettingsOf(settings))
            {
                buffer?.Dispose();
                (buffer, refusal) = Reopen(frame.Header);
            }

            frameSamples = frame.Header.Samples;
            for (int start = 0; start < frameSamples; )
            {
                start += Append(frame, start, buffer);
                if (filled == length)
                    yield return Finish(buffer, refusal);
            }
        }

        buffer?.Dispose();
    }

    // Accounts for all that lies between the last frame and this one, and says whether this one holds data.
    private bool Admit(KrakenFrame frame)
    {
        // An index that does not rise is that of a receiver that was started again.
        long step = Math.Max(frame.Serial - lastSerial, unchecked((int)(frame.Header.Index - lastIndex)));
        long lostFrames = lastSerial < 0 ? 0 : step - 1;
        bool isReconnected = frame.Reconnections != lastReconnections;
        lastSerial = frame.Serial;
        lastIndex = frame.Header.Index;
        lastReconnections = frame.Reconnections;

        if (isReconnected)
            Warn(Reconnected);
        if (lostFrames > 0)
            lostSamples += filled + (lostFrames * frameSamples);
        if (lostFrames > 0 || isReconnected)
            Skip(lostFrames * frameSamples);

        bool hasData = frame.Header.IsData && frame.Header.DataBytes > 0;
        if (!hasData && !isCalibrating)
            notify(Calibrating);
        if (!hasData)
            Skip(frameSamples);
        isCalibrating = !hasData;
        return hasData;
    }

    // Gives up the window that was begun, and lets some time pass.
    private void Skip(long samples)
    {
        gapSamples += filled + samples;
        position += filled + samples;
        filled = 0;
        isSynchronised = true;
    }

    // Settings that do not suit the options are the user's mistake at first, and later only a passing state.
    private (WindowBuffer? Buffer, string? Refusal) Reopen(KrakenHeader header)
    {
        Skip(samples: 0);
        settingsSeconds = SecondsAt(position) ?? 0;
        position = 0;
        header.Bytes.CopyTo(settings.Bytes, 0);
        try
        {
            return (Formats.Guard(name: null, Open), null);
        }
        catch (CnmInputException e) when (number > 0)
        {
            return (null, e.Message);
        }
    }

    private WindowBuffer Open() =>
        new WindowBuffer(2L * settings.Channels * settings.SampleType.Bytes, options, Describe);

    private FileContent Describe(ByteRange data, ReadContext context) =>
        new FileContent
        {
            Recordings = [KrakenFrames.Samples(settings, data, length)],
            FrequencyHz = settings.TunedHz,
            SampleRateHz = settings.SampleRateHz,
        };

    // Returns how many of the frame's snapshots the window took.
    private int Append(KrakenFrame frame, int start, WindowBuffer? buffer)
    {
        int count = (int)Math.Min(length - filled, frameSamples - start);
        if (buffer is not null)
        {
            int sampleBytes = 2 * settings.SampleType.Bytes;
            for (int m = 0; m < settings.Channels; m++)
            {
                int from = (int)((m * frameSamples) + start) * sampleBytes;
                int to = ((m * length) + filled) * sampleBytes;
                frame.Data.Slice(from, count * sampleBytes).CopyTo(buffer.Bytes.AsSpan(to));
            }
        }

        filled += count;
        isSynchronised &= frame.Header.IsSynchronised;
        if (frame.Header.IsOverdriven)
            Warn(KrakenHeader.OverdrivenWarning);
        return count;
    }

    private StreamWindow Finish(WindowBuffer? buffer, string? refusal)
    {
        if (lostSamples > 0)
            CountLoss();
        if (refusal is not null)
            Warn(refusal);
        if (!isSynchronised)
            Warn(Unsynchronised);

        WindowBuffer? usable = isSynchronised ? buffer : null;
        var window = new StreamWindow(number, SecondsAt(position), usable?.Capture, usable?.Decode())
        {
            ElapsedWindows = 1 + ((double)gapSamples / length),
            Warnings = [.. warnings],
        };

        number++;
        position += length;
        filled = 0;
        gapSamples = 0;
        isSynchronised = true;
        warnings.Clear();
        return window;
    }

    private void CountLoss()
    {
        long lost = (lostSamples + length - 1) / length;
        string which = lost == 1 ? $"Window {number} was" : $"Windows {number} to {number + lost - 1} were";
        string cause = warnings.Contains(Reconnected)
            ? "while the receiver was away."
            : "because the reader fell behind the receiver. Use a longer window, or read the rows sooner.";
        Warn($"{which} lost {cause}");
        number += lost;
        lostSamples = 0;
    }

    private double? SecondsAt(long samples) =>
        settingsSeconds + (samples / (options.SampleRateHz ?? settings.SampleRateHz));

    private void Warn(string warning)
    {
        if (!warnings.Contains(warning))
            warnings.Add(warning);
    }
}

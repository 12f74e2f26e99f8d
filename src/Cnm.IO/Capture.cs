using Cnm.IO.Binary;
using Cnm.IO.Model;
using Cnm.IO.Readers;
using Cnm.IO.Selection;
using MathNet.Numerics;

namespace Cnm.IO;

/// <summary>An open capture file of any supported format. One thread reads it at a time.</summary>
public sealed class Capture : IDisposable
{
    // Sonar and ultrasound are sampled at up to half a megahertz, and radios' converters well above it.
    private const double FastestAudioRateHz = 500e3;

    private readonly ReadContext context;
    private readonly string? name;
    private readonly IEnumerable<Recording> recordings;

    private Capture(ReadContext context, FileContent content, string? name)
    {
        this.context = context;
        this.name = name;
        Variables = content.Variables;
        SampleRateHz = StatedRate(content);
        FrequencyHz = content.FrequencyHz ?? Options.TunedFrequencyHz;

        SampleKind kind = content.Kind;
        IEnumerable<Recording>? found = content.Recordings;
        bool holdsPairs = RawIq.MeansPairs(Options.Datatype);
        if (found is null)
        {
            NumericArray variable = CaptureVariable.Choose(Variables, Options, SampleRateHz is not null || holdsPairs);
            kind = variable.IsComplex ? SampleKind.Iq : SampleKind.Real;
            CaptureOptions stored = holdsPairs && !variable.IsComplex ? Options with { Sensors = null } : Options;
            found = Layouts.Scenes(variable, stored, out long matrices);
            Matrices = matrices;
        }

        if (holdsPairs && kind != SampleKind.Iq)
        {
            found = found.Select(recording => recording.WithChannelsPaired());
            kind = SampleKind.Iq;
        }

        MayBeNarrowband = kind == SampleKind.Real && content.FrequencyHz is null && SampleRateHz <= FastestAudioRateHz;
        IsAudio = kind == SampleKind.Audio || MayBeNarrowband;
        if (kind == SampleKind.Real && !IsAudio)
            context.Warn(AnalyticSignal.Warning);

        if (content.Recordings is not null)
            found = DataOrCalibration(found);
        recordings = kind == SampleKind.Iq ? ThoseInBand(found) : found;
        Recording first = recordings.First();
        Sensors = CountChannels(first.Sensors);
        Calibration = first.Calibration;
        Selector = new SceneSelector(Options, IsAudio ? SampleKind.Audio : kind, SampleRateHz, FrequencyHz);
        FirstOrigin = Selector.OriginOf(first);
        CheckWindow(first.Length);
        CheckReference();
    }

    /// <summary>The number of channels, after any choice among them.</summary>
    public int Sensors { get; }

    /// <summary>The tuned frequency, if the file states a single one or the options give it.</summary>
    public double? FrequencyHz { get; }

    /// <summary>The recording's sample rate, if the file states it or the options give it.</summary>
    public double? SampleRateHz { get; }

    /// <summary>Whether the samples are real and wideband, which <see cref="CaptureEstimator"/> allows for.</summary>
    public bool IsAudio { get; }

    /// <summary>What had to be assumed or left out.</summary>
    public IReadOnlyList<string> Warnings => context.Warnings;

    /// <summary>The scenes, each read as it is reached.</summary>
    /// <exception cref="CnmInputException">The data is damaged.</exception>
    public IEnumerable<Snapshots> Scenes => recordings.SelectMany(Windows);

    internal CaptureOptions Options => context.Options;

    /// <summary>How many scenes the chosen variable holds; zero in a format that has no variables.</summary>
    internal long Matrices { get; }

    internal IReadOnlyList<NumericArray> Variables { get; }

    /// <summary>Whether only their rate says that real samples are audio, so that they could be a tone.</summary>
    internal bool MayBeNarrowband { get; }

    /// <summary>What the file says of its first scene.</summary>
    internal SceneOrigin FirstOrigin { get; }

    internal CalibrationSignal? Calibration { get; }

    internal SceneSelector Selector { get; }

    /// <summary>Opens a file: NumPy, MATLAB, HDF5, SigMF, raw samples, KrakenSDR, WAV, JSON or text.</summary>
    /// <exception cref="CnmInputException">The file is missing, damaged or ambiguous.</exception>
    public static Capture Open(string path, CaptureOptions? options = null) =>
        Open(path, options, context => Formats.Read(path, context));

    /// <summary>Opens a file's content. The stream must stay open. No other file is ever looked at.</summary>
    /// <exception cref="CnmInputException">The content is damaged or ambiguous.</exception>
    public static Capture Open(Stream stream, CaptureOptions? options = null) => Open(name: null, options, context =>
        {
            ByteRange content = stream.CanSeek ? ByteRange.Of(stream).Slice(stream.Position) : context.Unpack(stream);
            return Formats.Read(content, "capture", siblings: _ => null, context);
        });

    /// <summary>Opens one file for each sensor. Names that differ only in their numbers go in numeric order.</summary>
    /// <exception cref="CnmInputException">A file is missing or damaged, or they are not one recording.</exception>
    public static Capture OpenPerSensor(IReadOnlyList<string> paths, CaptureOptions? options = null) =>
        Open(name: null, options, context => SensorFiles.Read(paths, context));

    /// <summary>Closes the files.</summary>
    public void Dispose() => context.Dispose();

    /// <summary>Opens content that a reader has in hand.</summary>
    internal static Capture Of(Func<ReadContext, FileContent> read, CaptureOptions options) =>
        Open(name: null, options, read);

    /// <summary>
    /// The windows of <see cref="Scenes"/>, each of which may overwrite the last. They may be enumerated again.
    /// </summary>
    internal IEnumerable<Snapshots> WindowsInOneBuffer()
    {
        long samples = (long)Sensors * Options.Window!.Value;
        Complex32[]? memory = samples <= FileLimits.SceneSamples ? new Complex32[samples] : null;
        return recordings.Select(recording => recording with { SceneMemory = memory }).SelectMany(Windows);
    }

    internal void Warn(string warning) => context.Warn(warning);

    /// <summary>Each unbroken recording as blocks of a given length, which may be enumerated again.</summary>
    internal IEnumerable<IEnumerable<Snapshots>> ScenesInBlocks(int blockLength)
    {
        return recordings.Select(Blocks);

        // The blocks' lengths differ by one at most, so that none is too short to use.
        IEnumerable<Snapshots> Blocks(Recording recording)
        {
            long blocks = Math.Max(recording.Length / blockLength, 1);
            (long length, long longerBlocks) = Math.DivRem(recording.Length, blocks);
            for (long block = 0; block < blocks; block++)
            {
                long start = (block * length) + Math.Min(block, longerBlocks);
                yield return Read(recording, start, block < longerBlocks ? length + 1 : length);
            }
        }
    }

    private static Capture Open(string? name, CaptureOptions? options, Func<ReadContext, FileContent> read)
    {
        var context = new ReadContext(options ?? new CaptureOptions());
        try
        {
            return Formats.Guard(name, () => new Capture(context, read(context), name));
        }
        catch
        {
            context.Dispose();
            throw;
        }
    }

    private IEnumerable<Snapshots> Windows(Recording recording)
    {
        if (Options.Window is not { } window)
        {
            yield return Read(recording, 0, recording.Length);
            yield break;
        }

        for (long start = 0; start + window <= recording.Length; start += window)
            yield return Read(recording, start, window);
    }

    private Snapshots Read(Recording recording, long start, long length) =>
        Formats.Guard(name, () => Selector.Read(recording, start, length));

    private double? StatedRate(FileContent content)
    {
        double? given = Options.SampleRateHz;
        if (given is not (null or (> 0 and < double.PositiveInfinity)))
            throw new CnmInputException($"A sample rate is a number of hertz above zero, not {given}.");
        if (Options.TunedFrequencyHz is not (null or (> 0 and < double.PositiveInfinity)))
            throw new CnmInputException(
                $"A frequency is a number of hertz above zero, not {Options.TunedFrequencyHz}."
            );

        double? stated = content.SampleRateHz ?? CaptureVariable.SampleRateHz(content.Variables);
        if (given is not null && stated is not null && given != stated)
            context.Warn($"The file states a sample rate of {stated} Hz. The given {given} Hz was used in its place.");
        return given ?? stated;
    }

    private Recording[] DataOrCalibration(IEnumerable<Recording> segments)
    {
        Recording[] data = [.. segments.Where(segment => segment.Calibration is null)];
        Recording[] calibration = [.. segments.Where(segment => segment.Calibration is not null)];
        if (Options.PrefersCalibration && calibration.Length > 0)
            return [.. calibration.Where(segment => segment.Calibration == calibration[0].Calibration)];
        if (data.Length == 0)
            throw new CnmInputException(
                "The recording has only calibration segments. Give it as the --reference of another."
            );

        if (calibration.Length > 0 && Options.Reference is null)
            context.Warn(
                "The recording's calibration segments were left out. If its channels are not yet in phase, "
                    + "give the same file as the --reference too."
            );
        if (data.Any(segment => segment.TunedHz != data[0].TunedHz))
            context.Warn(
                "The recording changes its frequency, and each segment is a scene. Positions in metres follow the "
                    + "frequency, and an array in wavelengths is taken to hold at all of them."
            );
        return data;
    }

    // Of a receiver that scans, only some segments hold an absolute band.
    private IEnumerable<Recording> ThoseInBand(IEnumerable<Recording> all)
    {
        if (Options.BandHz is not { } band)
            return all;

        if (SampleRateHz is null || !all.Any(HoldsBand))
            _ = BandFilter.For(band, SampleRateHz, all.First().TunedHz ?? FrequencyHz);
        else if (!all.All(HoldsBand))
            context.Warn("The segments that were tuned away from the band were left out.");
        return all.Where(HoldsBand);

        bool HoldsBand(Recording recording) =>
            BandFilter.Fits(band, SampleRateHz!.Value, recording.TunedHz ?? FrequencyHz);
    }

    private int CountChannels(int stored)
    {
        if (stored < 2)
            throw new CnmInputException(
                "The capture has one channel, and directions take at least two. "
                    + "Read files of one channel each with --per-sensor."
            );
        if (Options.Channels is not { } channels)
            return stored;

        ChannelList.Check(channels, stored, Options.Sensors);
        return channels.Count;
    }

    private void CheckWindow(long length)
    {
        if (Options.Window is not { } window)
            return;
        if (window < 1 || window > length || Options.Layout == CaptureLayout.Covariance)
            throw new CnmInputException(
                $"A window of {window} does not fit a recording of {length} snapshots, and a covariance has none. "
                    + "Use a shorter one, or leave it out."
            );
        if (length % window != 0)
            context.Warn($"The last {length % window} snapshots do not fill a window, and were left out.");
    }

    private void CheckReference()
    {
        if (Options.Reference is not { } reference)
            return;
        if (IsAudio)
            throw new CnmInputException("One gain and phase do not describe a wide band. Audio takes no reference.");
        if (reference.Gains.Count != Sensors)
            throw new CnmInputException(
                $"The reference has {reference.Gains.Count} channels, but the capture has {Sensors}. "
                    + "Record both with the same channels."
            );

        foreach (string warning in reference.Warnings)
            context.Warn(warning);
        if (reference.TunedHz is { } referenceHz && recordings.Any(recording => IsTunedAway(recording, referenceHz)))
            context.Warn(
                $"The reference was recorded at {referenceHz} Hz and the capture at another frequency. "
                    + "Retuning changes most receivers' phases, so record the reference again."
            );
    }

    private bool IsTunedAway(Recording recording, double hertz) => (recording.TunedHz ?? FrequencyHz ?? hertz) != hertz;
}

using System.Runtime.InteropServices;
using Cnm.Kernels;

namespace Cnm.Audio;

/// <summary>
/// The short-time Fourier transform of a stretch of a recording, with Hann frames that overlap by three quarters. A
/// cell is one bin of one frame, and holds a value for each microphone.
/// </summary>
internal sealed class Spectrogram
{
    public const int HopsPerFrame = 4;

    private const int ShortestFrame = 16;
    private const int LongestFrame = 1 << 16;

    // So many frames fill the widest SIMD vector.
    private const int FramesAtOnce = 16;

    private readonly int firstBin;
    private readonly BlockSpectra fourier = new(sensors: 1);
    private readonly Complex32[] window;
    private readonly Complex32[] packed;
    private readonly Complex32[] windowed;
    private readonly Complex32[] spectra;
    private Complex32[] cells = [];

    /// <param name="microphones">The number of channels.</param>
    /// <param name="sampleRateHz">The recording's rate.</param>
    /// <param name="frameSeconds">The least length of a frame.</param>
    /// <param name="bandHz">The bins to keep. There is one more to each side, as far as there are any.</param>
    public Spectrogram(int microphones, double sampleRateHz, double frameSeconds, Interval bandHz)
    {
        Microphones = microphones;
        uint samples = (uint)Math.Clamp(frameSeconds * sampleRateHz, ShortestFrame, LongestFrame);
        FrameLength = (int)BitOperations.RoundUpToPowerOf2(samples);
        BinHz = sampleRateHz / FrameLength;
        firstBin = Math.Clamp((int)Math.Ceiling(bandHz.Min / BinHz) - 1, 0, (FrameLength / 2) - 2);
        int lastBin = Math.Clamp((int)(bandHz.Max / BinHz) + 1, firstBin + 2, FrameLength / 2);
        Bins = lastBin - firstBin + 1;

        Hann =
        [
            .. Enumerable.Range(0, FrameLength).Select(t => (float)Math.Pow(double.SinPi((t + 0.5) / FrameLength), 2)),
        ];

        // With the transform's own 1/√N and the doubling in Unpack, a cell is the mean of its windowed terms.
        float scale = 0.5f / MathF.Sqrt(FrameLength);
        window = Array.ConvertAll(Hann, weight => new Complex32(scale * weight, scale * weight));
        fourier.Resize(FrameLength);
        packed = new Complex32[FrameLength + ((FramesAtOnce - 1) * Hop)];
        windowed = new Complex32[FramesAtOnce * FrameLength];
        spectra = new Complex32[FramesAtOnce * FrameLength];
    }

    public int Microphones { get; }

    public int FrameLength { get; }

    public int Hop => FrameLength / HopsPerFrame;

    public double BinHz { get; }

    public int Bins { get; }

    public int Frames { get; private set; }

    public float[] Hann { get; }

    public ReadOnlySpan<Complex32> this[int frameIndex, int bin] =>
        cells.AsSpan(((frameIndex * Bins) + bin) * Microphones, Microphones);

    /// <summary>All of a frame's cells, one bin after another.</summary>
    public ReadOnlySpan<Complex32> Frame(int index) => cells.AsSpan(index * Bins * Microphones, Bins * Microphones);

    public double HertzOf(int bin) => (firstBin + bin) * BinHz;

    public int FramesIn(int samples) => ((samples - FrameLength) / Hop) + 1;

    /// <summary>Transforms some of a block's frames.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Snapshots block, int firstFrame, int frames)
    {
        Frames = frames;
        if (cells.Length < frames * Bins * Microphones)
            cells = new Complex32[frames * Bins * Microphones];

        // Two real channels go through one transform, as its real and imaginary parts.
        for (int done = 0; done < frames; done += FramesAtOnce)
        {
            int count = Math.Min(FramesAtOnce, frames - done);
            for (int m = 0; m < Microphones; m += 2)
            {
                Pack(block, m, (firstFrame + done) * Hop, FrameLength + ((count - 1) * Hop));
                for (int i = 0; i < count; i++)
                    ApplyWindow(i);
                fourier.Transform(windowed, count, spectra);
                for (int i = 0; i < count; i++)
                    Unpack(spectra.AsSpan(i * FrameLength, FrameLength), done + i, m);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyWindow(int frame)
    {
        var samples = MemoryMarshal.Cast<Complex32, Vector<float>>(packed.AsSpan(frame * Hop, FrameLength));
        var weights = MemoryMarshal.Cast<Complex32, Vector<float>>(window.AsSpan());
        var target = MemoryMarshal.Cast<Complex32, Vector<float>>(windowed.AsSpan(frame * FrameLength, FrameLength));
        for (int i = 0; i < target.Length; i++)
            target[i] = samples[i] * weights[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pack(Snapshots block, int channel, int start, int length)
    {
        int partner = Math.Min(channel + 1, Microphones - 1);
        ReadOnlySpan<Complex32> first = block.Samples.Span.Slice((channel * block.Count) + start, length);
        ReadOnlySpan<Complex32> second = block.Samples.Span.Slice((partner * block.Count) + start, length);
        Span<Complex32> target = packed.AsSpan(0, length);
        for (int t = 0; t < target.Length; t++)
            target[t] = new Complex32(first[t].Real, second[t].Real);
    }

    /// <summary>The first channel is Z[k] + Z*[−k], and the second is (Z[k] − Z*[−k])/j.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unpack(ReadOnlySpan<Complex32> spectrum, int frame, int channel)
    {
        int microphones = Microphones;
        bool hasPartner = channel + 1 < microphones;
        Span<Complex32> target = cells.AsSpan(frame * Bins * microphones, Bins * microphones);
        int bin = firstBin;
        for (int at = channel; at < target.Length; at += microphones)
        {
            Complex32 up = spectrum[bin];
            Complex32 down = spectrum[-bin & (spectrum.Length - 1)];
            target[at] = new Complex32(up.Real + down.Real, up.Imaginary - down.Imaginary);
            if (hasPartner)
                target[at + 1] = new Complex32(up.Imaginary + down.Imaginary, down.Real - up.Real);
            bin++;
        }
    }
}

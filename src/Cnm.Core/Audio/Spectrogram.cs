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

    private readonly int firstBin;
    private readonly ColumnFourier fourier;
    private readonly Complex32[] frame;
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

        fourier = new ColumnFourier(microphones);
        frame = new Complex32[microphones * FrameLength];
        Hann =
        [
            .. Enumerable.Range(0, FrameLength).Select(t => (float)Math.Pow(double.SinPi((t + 0.5) / FrameLength), 2)),
        ];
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

        int at = 0;
        for (int index = 0; index < frames; index++)
        {
            Cut(block, (firstFrame + index) * Hop);
            ComplexMatrix spectrum = fourier.Transform(frame, 1.0 / FrameLength);
            for (int bin = 0; bin < Bins; bin++)
            {
                ComplexColumn cell = spectrum[firstBin + bin];
                for (int m = 0; m < Microphones; m++)
                    cells[at + m] = new Complex32((float)cell[m].Real, (float)cell[m].Imaginary);
                at += Microphones;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(Snapshots block, int start)
    {
        for (int m = 0; m < Microphones; m++)
        {
            ReadOnlySpan<Complex32> row = block.Samples.Span.Slice((m * block.Count) + start, FrameLength);
            Span<Complex32> target = frame.AsSpan(m * FrameLength, FrameLength);
            for (int t = 0; t < row.Length; t++)
                target[t] = new Complex32(row[t].Real * Hann[t], 0);
        }
    }
}

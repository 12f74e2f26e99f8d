namespace Cnm.Audio;

/// <summary>Each cell's power, summed over the 3 × 3 cells around it, and the level of each bin's background.</summary>
internal sealed class CellLevels
{
    // Even lively talk leaves a bin quiet for a tenth of the time.
    private const double QuietShare = 0.1;

    // Steady noise from one direction, the most uneven kind, is loud in one cell of two hundred. It is twice as loud
    // in hardly any, where speech is in every second or third of its loud cells.
    private const double LoudOverBackground = 8;
    private const double VeryLoudOverLoud = 2;

    // Hann's window leaks a tone into the cells two bins away, at well under this share of its level.
    private const double MostLeakage = 0.1;

    // A percentile needs no more frames than about this many.
    private const int FramesSampled = 128;

    private readonly int bins;
    private readonly float[] powers;
    private readonly float[] backgrounds;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellLevels(Spectrogram cells)
    {
        bins = cells.Bins;
        powers = new float[cells.Frames * bins];
        var own = new float[bins];
        for (int frame = 0; frame < cells.Frames; frame++)
        {
            WritePowers(cells.Frame(frame), own);

            // The first and last frames stand in for their missing neighbours. The outer bins are only neighbours.
            for (int near = frame - 1; near <= frame + 1; near++)
            {
                Span<float> row = powers.AsSpan(Math.Clamp(near, 0, cells.Frames - 1) * bins, bins);
                for (int bin = 1; bin < row.Length - 1; bin++)
                    row[bin] += own[bin - 1] + own[bin] + own[bin + 1];
            }
        }

        backgrounds = [.. Enumerable.Range(0, bins).Select(bin => Background(bin, cells.Frames))];
    }

    public float this[int frame, int bin] => powers[(frame * bins) + bin];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsLoud(int frame, int bin) => this[frame, bin] > LoudOverBackground * backgrounds[bin];

    /// <summary>
    /// Whether a cell may only hold the skirt of a tone, which would be steered at the wrong frequency.
    /// </summary>
    public bool IsLeakage(int frame, int bin)
    {
        float beside = Math.Max(this[frame, Math.Max(bin - 2, 0)], this[frame, Math.Min(bin + 2, bins - 1)]);
        return this[frame, bin] < MostLeakage * beside;
    }

    public bool IsVeryLoud(int frame, int bin) =>
        this[frame, bin] > VeryLoudOverLoud * LoudOverBackground * backgrounds[bin];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WritePowers(ReadOnlySpan<Complex32> frame, Span<float> powers)
    {
        int microphones = frame.Length / powers.Length;
        for (int bin = 0; bin < powers.Length; bin++)
        {
            float power = 0;
            foreach (Complex32 value in frame.Slice(bin * microphones, microphones))
                power += (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
            powers[bin] = power;
        }
    }

    // Digital silence says nothing of the background.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Background(int bin, int frames)
    {
        List<float> heard = [];
        for (int frame = 0; frame < frames; frame += Math.Max(frames / FramesSampled, 1))
        {
            if (this[frame, bin] > 0)
                heard.Add(this[frame, bin]);
        }

        heard.Sort();
        return heard.Count == 0 ? 0 : heard[(int)(QuietShare * heard.Count)];
    }
}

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

    // A percentile needs no more frames than about this many.
    private const int FramesSampled = 256;

    private readonly int bins;
    private readonly float[] powers;
    private readonly float[] backgrounds;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellLevels(Spectrogram cells)
    {
        bins = cells.Bins;
        powers = new float[cells.Frames * bins];
        for (int frame = 0; frame < cells.Frames; frame++)
        {
            for (int bin = 0; bin < bins; bin++)
            {
                float power = 0;
                foreach (Complex32 value in cells[frame, bin])
                    power += (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
                AddAround(frame, bin, cells.Frames, power);
            }
        }

        backgrounds = [.. Enumerable.Range(0, bins).Select(bin => Background(bin, cells.Frames))];
    }

    public float this[int frame, int bin] => powers[(frame * bins) + bin];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsLoud(int frame, int bin) => this[frame, bin] > LoudOverBackground * backgrounds[bin];

    public bool IsVeryLoud(int frame, int bin) =>
        this[frame, bin] > VeryLoudOverLoud * LoudOverBackground * backgrounds[bin];

    // The first and last frames stand in for their missing neighbours. The outer bins are only neighbours.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddAround(int frame, int bin, int frames, float power)
    {
        for (int near = frame - 1; near <= frame + 1; near++)
        {
            int row = Math.Clamp(near, 0, frames - 1) * bins;
            for (int column = Math.Max(bin - 1, 0); column <= Math.Min(bin + 1, bins - 1); column++)
                powers[row + column] += power;
        }
    }

    // Digital silence says nothing of the background.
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

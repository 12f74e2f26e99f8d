namespace Cnm.Audio;

/// <summary>A cell that one source's direct path owns.</summary>
/// <param name="Hertz">Its frequency.</param>
/// <param name="Moment">When it lies, in steps of about a phoneme.</param>
/// <param name="Phases">The phase of its wave at each microphone, each of magnitude 1/M.</param>
/// <param name="Weight">How precisely it tells a direction, beside other cells.</param>
/// <param name="IsVeryLoud">Whether it is louder than steady noise gets by chance.</param>
internal sealed record OnsetCell(double Hertz, long Moment, Complex32[] Phases, double Weight, bool IsVeryLoud);

/// <summary>
/// Collects a recording's onsets: the cells that are loud, have just risen, and hold one wave. Echoes come later and
/// fade, so they seldom own such a cell. Of a long recording it keeps an even sample.
/// </summary>
internal sealed class OnsetCells(Microphones microphones)
{
    // The power has grown this much since the last frame that hardly overlaps, so old sound is 6 dB down.
    private const double LeastRise = 4;
    private const int RiseFrames = 3;

    // The share of the power in the 3 × 3 cells around it that one wave must hold.
    private const double LeastCoherence = 0.85;

    // Where the microphones' phases differ by less than this for a radian of direction, reverberation is coherent too.
    private const double LeastSharpness = 0.4;

    // A cell's error falls with its frequency until echoes, and not noise, set it. Nor does more coherence than
    // 98% make it better, since an echo that is in step with the direct sound is coherent too.
    private const double MostUsefulSharpness = 1.5;
    private const double LeastIncoherence = 0.02;

    private const int FramesPerMoment = 12;

    // The room's own bias outweighs the scatter of far fewer cells than this.
    private const int MaxCells = 4096;

    private const int PowerIterations = 2;

    private readonly Complex[] wave = new Complex[microphones.Count];
    private readonly Complex[] nextWave = new Complex[microphones.Count];
    private List<OnsetCell> kept = [];
    private long framesBefore;
    private long seen;
    private long stride = 1;

    public IReadOnlyList<OnsetCell> Cells => kept;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Spectrogram cells, CellLevels levels)
    {
        // A band that lies all below that sharpness still gives its upper half.
        double lowestHz = Math.Min(LeastSharpness / microphones.Sharpness(1), cells.HertzOf(cells.Bins / 2));
        for (int frame = RiseFrames; frame < cells.Frames - 1; frame++)
        {
            for (int bin = 1; bin < cells.Bins - 1; bin++)
            {
                bool hasRisen = levels[frame, bin] > LeastRise * levels[frame - RiseFrames, bin];
                if (hasRisen && levels.IsLoud(frame, bin) && cells.HertzOf(bin) >= lowestHz)
                    Consider(cells, frame, bin, levels);
            }
        }

        framesBefore += cells.Frames;
    }

    private void Consider(Spectrogram cells, int frame, int bin, CellLevels levels)
    {
        if (levels.IsLeakage(frame, bin))
            return;

        double coherence = StrongestWave(cells, frame, bin) / levels[frame, bin];
        if (!(coherence > LeastCoherence))
            return;

        seen++;
        if (seen % stride != 0)
            return;

        double hertz = cells.HertzOf(bin);
        double sharpness = Math.Min(microphones.Sharpness(hertz), MostUsefulSharpness);
        double weight = sharpness * sharpness / (1 - coherence + LeastIncoherence);
        long moment = (framesBefore + frame) / FramesPerMoment;
        kept.Add(new OnsetCell(hertz, moment, PhasesOfWave(), weight, levels.IsVeryLoud(frame, bin)));
        if (kept.Count < MaxCells)
            return;

        kept = [.. kept.Where((_, index) => index % 2 == 1)];
        stride *= 2;
    }

    // Microphones differ far more in their gains than in their phases.
    private Complex32[] PhasesOfWave()
    {
        var phases = new Complex32[wave.Length];
        for (int m = 0; m < wave.Length; m++)
        {
            double scale = wave[m] == 0 ? 0 : 1 / (wave[m].Magnitude * wave.Length);
            phases[m] = new Complex32((float)(wave[m].Real * scale), (float)(wave[m].Imaginary * scale));
        }

        return phases;
    }

    /// <summary>Finds the first eigenvector of the 3 × 3 cells' covariance, and returns its eigenvalue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double StrongestWave(Spectrogram cells, int frame, int bin)
    {
        for (int m = 0; m < wave.Length; m++)
            nextWave[m] = cells[frame, bin][m].ToComplex();

        double eigenvalue = Normalize();
        for (int iteration = 0; iteration < PowerIterations; iteration++)
        {
            Array.Clear(nextWave);
            for (int near = frame - 1; near <= frame + 1; near++)
            {
                for (int beside = bin - 1; beside <= bin + 1; beside++)
                    AddProjection(cells[near, beside]);
            }

            eigenvalue = Normalize();
        }

        return eigenvalue;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProjection(ReadOnlySpan<Complex32> cell)
    {
        Complex along = 0;
        for (int m = 0; m < cell.Length; m++)
            along += new Complex(cell[m].Real, -cell[m].Imaginary) * wave[m];
        for (int m = 0; m < cell.Length; m++)
            nextWave[m] += new Complex(cell[m].Real, cell[m].Imaginary) * along;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Normalize()
    {
        double squares = 0;
        foreach (Complex value in nextWave)
            squares += (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

        double length = Math.Sqrt(squares);
        for (int m = 0; m < wave.Length; m++)
            wave[m] = nextWave[m] / length;
        return length;
    }
}

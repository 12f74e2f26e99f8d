using Cnm.Kernels;

namespace Cnm.Audio;

/// <summary>One bin's covariance over a recording.</summary>
/// <param name="Hertz">The frequency of the sound in it, which for a tone is not the bin's own.</param>
/// <param name="Covariance">The covariance, scaled to a mean diagonal of one.</param>
/// <param name="Power">The mean power of a cell.</param>
/// <param name="Snapshots">How many independent cells it is worth.</param>
internal sealed record BinCovariance(double Hertz, ComplexMatrix Covariance, double Power, double Snapshots);

/// <summary>
/// Sums each bin's covariance on some of the microphones, apart for its loud cells and its background.
/// </summary>
internal sealed class BinCovariances
{
    // Frames that overlap by half are almost independent, and more overlap adds little.
    private const int FrameStep = Spectrogram.HopsPerFrame / 2;

    // A bin must have this many times the power that a tone in another bin could leak into it.
    private const double LeastOverLeakage = 4;

    private readonly Spectrogram cells;
    private readonly int[] channels;
    private readonly ComplexMatrix scratch;
    private readonly Sum[] background;
    private readonly Sum[] loud;

    public BinCovariances(Spectrogram cells, int[] channels)
    {
        this.cells = cells;
        this.channels = channels;
        scratch = new ComplexMatrix(channels.Length, 1);
        background = [.. Enumerable.Range(0, cells.Bins).Select(_ => new Sum(channels.Length))];
        loud = [.. Enumerable.Range(0, cells.Bins).Select(_ => new Sum(channels.Length))];
    }

    /// <summary>Adds the frames that the spectrogram holds now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(CellLevels levels)
    {
        ComplexColumn column = scratch[0];
        for (int frame = 0; frame < cells.Frames; frame += FrameStep)
        {
            for (int bin = 0; bin < cells.Bins; bin++)
            {
                ReadOnlySpan<Complex32> cell = cells[frame, bin];
                for (int m = 0; m < channels.Length; m++)
                    column[m] = new Complex(cell[channels[m]].Real, cell[channels[m]].Imaginary);

                double power = column.NormSquared();
                Sum sum = levels.IsVeryLoud(frame, bin) ? loud[bin] : background[bin];
                sum.Outer.AddOuter(column, column);
                sum.Energy += power;
                sum.SquaredPowers += power * power;
                sum.Cells++;
                if (frame + 1 == cells.Frames)
                    continue;

                Complex32 next = cells[frame + 1, bin][channels[0]];
                sum.Advance += new Complex(next.Real, next.Imaginary) * Complex.Conjugate(column[0]);
            }
        }
    }

    /// <summary>The bins of the band that hold sound of their own.</summary>
    public List<BinCovariance> Summarize(bool includesLoud)
    {
        Sum[] sums = includesLoud ? [.. background.Zip(loud, Sum.Of)] : background;
        List<BinCovariance> bins = [];
        for (int bin = 1; bin < sums.Length - 1; bin++)
        {
            Sum sum = sums[bin];
            if (!(sum.Power > LeastOverLeakage * Leakage(sums, bin)))
                continue;

            var covariance = new ComplexMatrix(channels.Length, channels.Length);
            for (int m = 0; m < channels.Length; m++)
                covariance[m].Set(sum.Outer[m], channels.Length / sum.Energy);

            // A few loud cells make a covariance that is worth only those few.
            double snapshots = sum.Energy * sum.Energy / sum.SquaredPowers;
            bins.Add(new BinCovariance(FrequencyOf(sum, bin), covariance, sum.Power, snapshots));
        }

        return bins;
    }

    /// <summary>Hann's window passes an amplitude of at most 1/(π·k·(k² − 1)) of a tone that is k bins away.</summary>
    private static double Leakage(Sum[] sums, int bin)
    {
        double most = 0;
        for (int other = 0; other < sums.Length; other++)
        {
            double apart = Math.Abs(other - bin) - 0.5;
            double attenuation = Math.PI * apart * ((apart * apart) - 1);
            if (apart > 1)
                most = Math.Max(most, sums[other].Power / (attenuation * attenuation));
        }

        return most;
    }

    /// <summary>The phase's advance from frame to frame says where in its bin the sound lies.</summary>
    private double FrequencyOf(Sum sum, int bin)
    {
        double radiansPerHertz = Math.Tau / (Spectrogram.HopsPerFrame * cells.BinHz);
        double centerHz = cells.HertzOf(bin);
        double offsetHz = (sum.Advance * ComplexMath.Phasor(-radiansPerHertz * centerHz)).Phase / radiansPerHertz;
        return sum.Advance == 0 ? centerHz : centerHz + offsetHz;
    }

    private sealed class Sum(int microphones)
    {
        public ComplexMatrix Outer { get; } = new(microphones, microphones);

        public double Energy { get; set; }

        public double SquaredPowers { get; set; }

        public long Cells { get; set; }

        public Complex Advance { get; set; }

        public double Power => Cells == 0 ? 0 : Energy / Cells;

        public static Sum Of(Sum first, Sum second)
        {
            var both = new Sum(first.Outer.Rows)
            {
                Energy = first.Energy + second.Energy,
                SquaredPowers = first.SquaredPowers + second.SquaredPowers,
                Cells = first.Cells + second.Cells,
                Advance = first.Advance + second.Advance,
            };
            both.Outer.Set(first.Outer);
            for (int m = 0; m < both.Outer.Columns; m++)
                both.Outer[m].Add(second.Outer[m], Complex.One);
            return both;
        }
    }
}

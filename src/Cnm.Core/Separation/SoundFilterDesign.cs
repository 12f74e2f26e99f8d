using Cnm.Audio;
using Cnm.Geometry;
using Cnm.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace Cnm.Separation;

/// <summary>
/// Turns the directions of sounds into weights for each frequency bin. Each bin starts as a narrowband scene does, from
/// plane waves that the signal subspace corrects. Talkers whom plane waves do not explain then learn their own.
/// </summary>
internal sealed class SoundFilterDesign
{
    // A frame should outlast a room's strong echoes, and a recording should still hold several.
    private const double FrameSeconds = 0.128;
    private const int LeastFramesPerBlock = 8;

    // Of a bin's power: rounding, and what is assumed where the sources leave no dimension to measure the noise in.
    private const double LeastNoise = 1e-6;
    private const double AssumedNoise = 1e-3;

    // Masks leave about a hundredth of the other talkers, so plane waves that leave less are the better filter.
    private const double LeastUnexplainedToLearn = 0.01;

    // Steady noise has at most two, and speech has five or more.
    private const double LeastKurtosisOfSpeech = 3;

    // Sounds that look more alike than some 15° get much the same weights at all but the highest frequencies.
    private const double LeastDistance = 0.25;

    private readonly Microphones microphones;
    private readonly Direction[] directions;
    private readonly Spectrogram cells;
    private readonly SoundSample sample;

    private SoundFilterDesign(AudioSetup setup, Direction[] directions, IEnumerable<Snapshots> blocks)
    {
        this.directions = directions;
        microphones = new Microphones(setup.Array, setup.ReferenceHz);
        double rateHz = setup.SampleRateHz;
        double wantedSeconds = Math.Max(FrameSeconds, LeastFramesPerBlock * microphones.TransitSeconds);
        double seconds = Math.Min(wantedSeconds, blocks.First().Count / rateHz / LeastFramesPerBlock);
        cells = new Spectrogram(microphones.Count, rateHz, seconds, new Interval(0, rateHz / 2));
        sample = new SoundSample(cells, blocks);
    }

    public static SoundFilter For(
        AudioSetup setup,
        AudioAnswer answer,
        IEnumerable<Snapshots> blocks,
        List<string> warnings
    )
    {
        IEnumerable<Snapshots> kept = blocks.Select(block => block.Keep(answer.Channels));
        var design = new SoundFilterDesign(setup.Keeping(answer.Channels), answer.Directions, kept);
        warnings.AddRange(design.Warnings());
        return new SoundFilter(answer.Channels, design.cells, design.Weights());
    }

    private IEnumerable<string> Warnings()
    {
        if (directions.Length > microphones.Count)
            yield return SeparationWarnings.MoreThanMicrophones;
        else if (directions.Where(HasCloseNeighbour).Any())
            yield return SeparationWarnings.TooClose;

        bool HasCloseNeighbour(Direction direction, int index) =>
            directions[..index].Any(other => microphones.Distance(direction, other) < LeastDistance);
    }

    private ComplexMatrix[] Weights()
    {
        double[] gains = sample.ChannelGains();
        var weights = new ComplexMatrix[sample.Bins];
        var powers = new double[sample.Bins];
        var unexplained = new double[sample.Bins];
        for (int bin = 0; bin < sample.Bins; bin++)
        {
            Matrix<Complex> scatter = sample.Scatter(bin).ToMathNet();
            powers[bin] = scatter.Trace().Real / microphones.Count;
            Matrix<Complex> covariance = powers[bin] > 0 ? scatter / powers[bin] : scatter;
            Matrix<Complex> waves = PlaneWaves(cells.HertzOf(bin), gains);
            unexplained[bin] = NoiseBeside(waves, covariance);

            Matrix<Complex> noise = CreateMatrix.DenseDiagonal<Complex>(microphones.Count, unexplained[bin]);
            double snapshots = Math.Max(sample.Frames / 2.0, 1);
            var mixture = new WhitenedMixture(covariance, snapshots, waves, noise);
            weights[bin] = ComplexMatrix.From(mixture.Weights(referenceSensor: 0));
        }

        if (directions.Length > 1 && ShouldLearn(powers, unexplained))
            new TalkerMasks(sample, weights).Refine();
        return weights;
    }

    // At low frequencies a small array takes any sound for plane waves, so the bins count by their sharpness too.
    private bool ShouldLearn(double[] powers, double[] unexplained)
    {
        double[] weights = [.. powers.Select((power, bin) => power * Math.Pow(SharpnessOf(bin), 4))];
        double kurtosis = weights.Select((weight, bin) => weight * sample.Kurtosis(bin)).Sum() / weights.Sum();
        double meanUnexplained = weights.Select((weight, bin) => weight * unexplained[bin]).Sum() / weights.Sum();
        bool canJudgePlaneWaves = directions.Length < microphones.Count;
        return kurtosis >= LeastKurtosisOfSpeech && (!canJudgePlaneWaves || meanUnexplained >= LeastUnexplainedToLearn);
    }

    private double SharpnessOf(int bin) => Math.Min(microphones.Sharpness(cells.HertzOf(bin)), 1);

    /// <summary>The steering vectors through the microphones' gains, with equal shares of the bin's power.</summary>
    private Matrix<Complex> PlaneWaves(double hertz, double[] gains)
    {
        var steering = new ComplexMatrix(microphones.Count, directions.Length);
        for (int d = 0; d < directions.Length; d++)
            microphones.Steer(directions[d], hertz, steering[d]);
        return steering.ToMathNet().MapIndexed((m, _, value) => value * gains[m] / Math.Sqrt(directions.Length));
    }

    /// <summary>The mean power in the dimensions that the waves leave.</summary>
    private double NoiseBeside(Matrix<Complex> waves, Matrix<Complex> covariance)
    {
        int spare = microphones.Count - directions.Length;
        if (spare <= 0)
            return AssumedNoise;

        double explained = (waves.PseudoInverse() * covariance * waves).Trace().Real;
        return Math.Max((covariance.Trace().Real - explained) / spare, LeastNoise);
    }
}

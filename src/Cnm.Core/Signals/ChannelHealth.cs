using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Signals;

/// <summary>
/// Signs of a faulty channel. A weak channel, phase-only data and channels that are merely coherent show none of them.
/// </summary>
internal static class ChannelHealth
{
    // A channel 60 dB below the others is not connected.
    private const double SilentShare = 1e-6;

    // Two channels that differ by less than this share differ only by rounding.
    private const double Identical = 1e-10;
    private const double Rounding = 1e-13;

    // Chance predicts M/T of a channel from the others. The test allows four deviations more, and needs a record in
    // which that is well short of what a source gives.
    private const double ChanceDeviations = 4;
    private const double MaxChanceShare = 0.4;
    private const double WellPredictedShare = 0.3;

    // A continuous signal touches its extreme once. A clipped one stays there.
    private const double ClippedShareAtOneRail = 0.005;
    private const int LeastClippedSamples = 4;

    // Phase-only data keeps its magnitude to within this, through 8-bit rounding.
    private const double MagnitudeTolerance = 0.02;

    public static bool IsSuspect(SceneStatistics scene, IManifold manifold) =>
        Silent(scene) >= 0 || Copied(scene) is not null || (manifold is not CalibratedManifold && Deaf(scene) >= 0);

    /// <summary>A channel with no power to speak of, or −1.</summary>
    public static int Silent(SceneStatistics scene)
    {
        // One or two samples of a healthy channel can be near zero by chance.
        double limit = scene.Snapshots > 2 ? SilentShare * PowerOfSoundChannel(scene) : 0;
        for (int m = 0; m < scene.Sensors; m++)
        {
            if (scene.Covariance[m, m].Real <= limit)
                return m;
        }

        return -1;
    }

    /// <summary>Two channels that share even their noise, in a scene that has noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (int First, int Second)? Copied(SceneStatistics scene)
    {
        if (scene.Snapshots <= 2)
            return null;

        ComplexMatrix r = scene.Covariance;
        Span<double> powers = stackalloc double[scene.Sensors];
        for (int second = 0; second < scene.Sensors; second++)
        {
            ComplexColumn column = r[second];
            powers[second] = column[second].Real;
            double bar = (1 - Identical) * powers[second];
            for (int first = 0; first < second; first++)
            {
                if (column[first].Power() > bar * powers[first])
                    return HasNoise(scene) ? (first, second) : null;
            }
        }

        return null;
    }

    /// <summary>
    /// A channel that the others predict no better than chance while they predict each other well, or −1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Deaf(SceneStatistics scene)
    {
        int sensors = scene.Sensors;
        double chance = (sensors + (ChanceDeviations * Math.Sqrt(sensors))) / scene.Snapshots;
        if (chance > MaxChanceShare || sensors < 3 || HasEachAPartner(scene, chance))
            return -1;

        HermitianEigen eigen = scene.Eigen;
        Span<double> inverseDiagonal = stackalloc double[sensors];
        for (int k = 0; k < sensors; k++)
        {
            double weight = 1 / (Math.Max(eigen.Values[k], 0) + Rounding);
            for (int m = 0; m < sensors; m++)
                inverseDiagonal[m] += eigen.Vectors[m, k].Power() * weight;
        }

        int deafest = 0;
        int wellPredicted = 0;
        double leastPredicted = 1;
        for (int m = 0; m < sensors; m++)
        {
            double predicted = 1 - (1 / (inverseDiagonal[m] * scene.Covariance[m, m].Real));
            if (predicted > WellPredictedShare + chance)
                wellPredicted++;
            if (predicted < leastPredicted)
            {
                deafest = m;
                leastPredicted = predicted;
            }
        }

        return leastPredicted < chance && 2 * wellPredicted > sensors ? deafest : -1;
    }

    /// <summary>The channels that have many samples at one extreme value, and the rest at many others.</summary>
    public static IEnumerable<int> Clipped(Snapshots snapshots) =>
        Enumerable
            .Range(0, snapshots.Sensors)
            .Where(m => IsClipped(snapshots.Samples.Span.Slice(m * snapshots.Count, snapshots.Count)));

    public static bool HasOneMagnitude(ReadOnlySpan<Complex32> samples)
    {
        float magnitude = samples[0].Magnitude;
        foreach (Complex32 sample in samples)
        {
            if (Math.Abs(sample.Magnitude - magnitude) > MagnitudeTolerance * magnitude)
                return false;
        }

        return true;
    }

    public static string ClippedWarning(int[] channels)
    {
        string noun = channels.Length > 1 ? "Channels" : "Channel";
        return $"{noun} {string.Join(", ", channels)} clipped, which can move angles and add false sources. "
            + "Lower the receiver's gain.";
    }

    // The second loudest channel's, since one glitch can make a single channel as loud as it likes.
    private static double PowerOfSoundChannel(SceneStatistics scene)
    {
        double loudest = 0;
        double second = 0;
        for (int m = 0; m < scene.Sensors; m++)
        {
            double power = scene.Covariance[m, m].Real;
            second = Math.Max(second, Math.Min(loudest, power));
            loudest = Math.Max(loudest, power);
        }

        return scene.Sensors > 2 ? second : loudest;
    }

    // All the others predict a channel at least as well as any one of them does. That settles most scenes at once.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasEachAPartner(SceneStatistics scene, double share)
    {
        ComplexMatrix r = scene.Covariance;
        for (int m = 0; m < scene.Sensors; m++)
        {
            double bar = share * r[m, m].Real;
            bool hasPartner = false;
            for (int other = 0; other < scene.Sensors && !hasPartner; other++)
                hasPartner = other != m && r[other, m].Power() > bar * r[other, other].Real;
            if (!hasPartner)
                return false;
        }

        return true;
    }

    private static bool HasNoise(SceneStatistics scene)
    {
        int middle = Math.Max(Math.Min(scene.Sensors / 2, scene.Snapshots - 1), 1);
        return scene.Eigen.Values[middle] > Identical;
    }

    private static bool IsClipped(ReadOnlySpan<Complex32> channel)
    {
        double parts = 2.0 * channel.Length;
        bool isPiledUp = Rails.MostAtOne(channel) >= Math.Max(ClippedShareAtOneRail * parts, LeastClippedSamples);

        // Phase-only data and pure tones revisit their extremes too.
        return isPiledUp && !HasOneMagnitude(channel);
    }
}

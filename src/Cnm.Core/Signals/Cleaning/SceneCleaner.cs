using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Signals.Cleaning;

/// <summary>
/// Takes out of a scene what is neither a source nor steady noise: padding, impulses, offsets, and time or spectrum
/// that is empty. Each cure would ruin its opposite, so each first asks whether what it would remove is a source. The
/// scene itself is never changed, and the result is valid until the next call.
/// </summary>
internal sealed class SceneCleaner
{
    // In a shorter record no test can tell a fault from chance.
    private const int LeastSnapshotsPerSensor = 2;
    private const int LeastSnapshots = 16;

    private readonly int sensors;
    private readonly WaveTest waves;
    private readonly Padding padding;
    private readonly ImpulseRemoval impulses;
    private readonly Offsets offsets;
    private readonly SampleBuffer centred;
    private readonly IndependentSnapshots independent;
    private readonly Focusing focusing;
    private readonly Complex32[] scaledOffset;

    public SceneCleaner(IManifold manifold, DirectionGrid grid)
    {
        sensors = manifold.Array.Sensors;
        var whitening = new WhitenedPowers(sensors);
        waves = new WaveTest(manifold, grid);
        padding = new Padding(sensors);
        impulses = new ImpulseRemoval(sensors, whitening, waves);
        offsets = new Offsets(sensors);
        centred = new SampleBuffer(sensors);
        independent = new IndependentSnapshots(sensors);
        focusing = new Focusing(sensors, whitening);
        scaledOffset = new Complex32[sensors];
    }

    public CleaningReport Report { get; private set; } = new();

    private SignalSubspace Subspace => field ??= new SignalSubspace(sensors);

    /// <param name="scene">The scene as it was recorded.</param>
    /// <param name="sources">How many sources it holds, or null if they are yet to be counted.</param>
    /// <param name="focuses">Whether to look for empty time and spectrum too, which costs more than all else.</param>
    public Observation Clean(Observation scene, int? sources, bool focuses = true)
    {
        Report = new CleaningReport();
        if (!scene.Statistics.IsAsRecorded)
            return scene;

        scene = padding.Apply(scene);
        Report = Report with { Padding = padding.Removed };
        if (scene.Length < Math.Max(LeastSnapshotsPerSensor * sensors, LeastSnapshots))
            return scene;

        scene = impulses.Apply(scene, sources);
        if (!TryWithoutOffset(scene, sources, focuses, out Observation cleaned))
            cleaned = Focus(scene, sources, focuses);

        Report = Report with
        {
            Impulses = impulses.Removed,
            SamplesPerSnapshot = independent.SamplesEach,
            ShareOfTime = focuses ? focusing.ShareOfTime : 1,
            ShareOfSpectrum = focuses ? focusing.ShareOfSpectrum : 1,
        };
        return cleaned;
    }

    private Observation Focus(Observation scene, int? sources, bool focuses)
    {
        scene = independent.Apply(scene);
        return focuses ? focusing.Apply(scene, sources) : scene;
    }

    private bool TryWithoutOffset(Observation scene, int? sources, bool focuses, out Observation cleaned)
    {
        cleaned = scene;
        offsets.Measure(scene.Samples);
        if (!offsets.IsSignificant(scene, scene.Length))
            return false;

        offsets.Subtract(scene.Samples, centred);
        if (!centred.TryObserve(scene.Statistics.Snapshots - 1, out Observation rest))
            return false;

        // An oversampled record has a larger mean by chance.
        cleaned = Focus(rest, sources, focuses);
        double snapshots = scene.Length / independent.SamplesEach;
        if (!offsets.IsSignificant(scene, snapshots))
            return false;

        double? bearingDeg = waves.BearingOf(offsets.Mean);
        if (IsCarrier(cleaned, snapshots, isLikeWave: bearingDeg is not null, sources))
            return false;

        double share = offsets.Mean.NormSquared() * scene.UnitScale * scene.UnitScale / sensors;
        Report = Report with { OffsetShare = share, OffsetBearingDeg = bearingDeg };
        return true;
    }

    // A carrier at the tuned frequency is more of a source that the rest holds, or a source that the rest lacks.
    private bool IsCarrier(Observation rest, double snapshots, bool isLikeWave, int? sources)
    {
        Subspace.Analyse(rest.Statistics);

        // Where a source is known to be there, and the rest is noise, it is the offset whatever that looks like.
        if (Subspace.Rank == 0)
            return sources is not null || isLikeWave;
        if (Subspace.Rank < sources && isLikeWave)
            return true;

        // The mean times √T has the noise of one snapshot.
        for (int m = 0; m < sensors; m++)
            scaledOffset[m] = (Complex32)offsets.Mean[m];
        return Subspace.Contains(scaledOffset, rest.UnitScale * Math.Sqrt(snapshots));
    }
}

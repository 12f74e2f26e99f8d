using Cnm.Kernels;

namespace Cnm.Signals;

/// <summary>A scene's covariance and eigendecomposition, computed once for all the methods that look at it.</summary>
internal sealed class SceneStatistics(int sensors)
{
    private readonly CovarianceKernel kernel = new(sensors);

    public int Sensors => sensors;

    /// <summary>The sample covariance, scaled to a mean diagonal of one.</summary>
    public ComplexMatrix Covariance { get; } = new(sensors, sensors);

    /// <summary>The number of independent snapshots that the covariance is worth, T.</summary>
    public int Snapshots { get; private set; }

    /// <summary>
    /// Whether the observed samples are the snapshots as recorded, and not a covariance's root or a selection.
    /// </summary>
    public bool IsAsRecorded { get; private set; }

    /// <summary>Changes whenever the covariance does.</summary>
    public long Serial { get; private set; }

    /// <summary>The scene for a method that never reads the snapshots.</summary>
    public Observation CovarianceAlone => new(this, [], double.NaN);

    /// <summary>The covariance's eigenvalues and eigenvectors, which cost nothing until they are read.</summary>
    public HermitianEigen Eigen { get; } = new(sensors);

    /// <param name="samples">One sensor's row after another.</param>
    /// <param name="averagedCount">How many snapshots they stand for, if that is not their own number.</param>
    /// <exception cref="CnmInputException">The samples are silent or not finite.</exception>
    public Observation Observe(ReadOnlySpan<Complex32> samples, int? averagedCount = null)
    {
        if (!TryObserve(samples, averagedCount, out Observation scene))
        {
            throw new CnmInputException(
                "The capture is silent: every sample is zero. Check the receiver and the file."
            );
        }

        return scene;
    }

    /// <summary>The same, but false for silence.</summary>
    public bool TryObserve(ReadOnlySpan<Complex32> samples, int? averagedCount, out Observation scene)
    {
        Snapshots = averagedCount ?? Cnm.Snapshots.CountOf(sensors, samples.Length);
        IsAsRecorded = averagedCount is null;
        MarkChanged();
        double energy = kernel.Compute(samples, Covariance, SceneThreads.Allowed);
        if (!double.IsFinite(energy))
        {
            throw new CnmInputException(
                "The capture holds NaN or infinite samples. Remove those snapshots or record again."
            );
        }

        scene = new Observation(this, samples, energy);
        return energy > 0;
    }

    /// <summary>The same scene, as worth another number of snapshots.</summary>
    public Observation Recount(Observation scene, int snapshots)
    {
        Covariance.Set(scene.Statistics.Covariance);
        Snapshots = snapshots;
        IsAsRecorded = false;
        MarkChanged();
        return scene.With(this);
    }

    /// <summary>
    /// Hides faint structure: as if as much white noise again had been added, in a record of at most this length.
    /// </summary>
    public void Blur(int snapshots)
    {
        for (int m = 0; m < sensors; m++)
        {
            Covariance[m].Set(Covariance[m], 0.5);
            Covariance[m, m] += 0.5;
        }

        Snapshots = Math.Min(Snapshots, snapshots);
        MarkChanged();
    }

    private void MarkChanged()
    {
        Eigen.Defer(Covariance);
        Serial++;
    }
}

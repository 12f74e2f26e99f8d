using Cnm.Estimation;
using Cnm.Estimation.Checks;
using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm;

/// <summary>
/// Estimates directions of arrival with one method on one array. Any number of threads may use it at once.
/// </summary>
public sealed class DoaEstimator
{
    private readonly WorkspacePool<Workspace> workspaces;
    private readonly DoaWarnings standing;

    /// <summary>
    /// Creates an estimator. Keep it: its first estimate on each thread builds tables that later ones reuse.
    /// </summary>
    /// <exception cref="CnmInputException">The method, the array and the model do not go together.</exception>
    public DoaEstimator(EstimatorOptions options)
    {
        Setup = EstimatorSetup.From(options);
        workspaces = new WorkspacePool<Workspace>(() => new Workspace(Setup));
        standing = Aliasing.IsWidespread(Array, Setup.Field) ? DoaWarnings.Aliasing : DoaWarnings.None;
    }

    /// <summary>The method, with the default filled in.</summary>
    public DoaMethod Method => Setup.Method;

    /// <summary>The array's nominal geometry.</summary>
    public SensorArray Array => Setup.Array;

    /// <summary>The model, if there is one.</summary>
    public CnmModel? Model => Setup.Model;

    /// <summary>What is estimated beside each angle.</summary>
    public JointParameter Joint => Setup.Joint;

    /// <summary>The bearings at which <see cref="Spectrum"/> is given.</summary>
    public IReadOnlyList<double> ScanDeg => field ??= Setup.Grid.AnglesDeg().AsReadOnly();

    internal EstimatorSetup Setup { get; }

    /// <summary>
    /// Checks a scene's health, leaves out a dead or copied channel, estimates, and checks that the answer explains the
    /// scene.
    /// </summary>
    /// <param name="snapshots">The scene.</param>
    /// <param name="sources">How many sources to find; null to count them.</param>
    /// <exception cref="CnmInputException">
    /// The scene does not suit the array, is silent or not finite, or cannot hold so many sources.
    /// </exception>
    public DoaEstimate Estimate(Snapshots snapshots, int? sources = null) =>
        Estimate(snapshots, sources, CountRule.Auto);

    /// <summary>
    /// Estimates without allocating, and with only the checks that cost next to nothing. It gives no elevations.
    /// </summary>
    /// <param name="samples">The snapshots, one sensor's row after another.</param>
    /// <param name="anglesDeg">Receives the bearings, ascending. Its length is the number of sources.</param>
    /// <param name="stdDeg">
    /// Empty, or receives their standard errors; NaN unless the method is <see cref="DoaMethod.Cnm"/> or
    /// <see cref="DoaMethod.Likelihood"/>.
    /// </param>
    /// <param name="joint">Empty, or receives their ranges or carriers; NaN if <see cref="Joint"/> is none.</param>
    /// <exception cref="CnmInputException">
    /// The scene does not suit the array, is silent or not finite, or cannot hold so many sources.
    /// </exception>
    public DoaWarnings Estimate(
        ReadOnlySpan<Complex32> samples,
        Span<double> anglesDeg,
        Span<double> stdDeg = default,
        Span<double> joint = default
    )
    {
        Setup.CheckSources(anglesDeg.Length);
        if (
            (!stdDeg.IsEmpty && stdDeg.Length != anglesDeg.Length)
            || (!joint.IsEmpty && joint.Length != anglesDeg.Length)
        )
            throw new ArgumentException(
                "The spans for errors and for ranges or carriers must be empty, or as long as that for the angles."
            );

        Span<FoundSource> found = stackalloc FoundSource[anglesDeg.Length];
        DoaWarnings warnings = Estimate(samples, found);
        for (int d = 0; d < found.Length; d++)
        {
            anglesDeg[d] = found[d].AngleDeg;
            if (!stdDeg.IsEmpty)
                stdDeg[d] = Method.FitsLikelihood() ? found[d].StdDeg : double.NaN;
            if (!joint.IsEmpty)
                joint[d] = JointValueOf(found[d]);
        }

        return warnings;
    }

    /// <summary>
    /// The method's spectrum at <see cref="ScanDeg"/>, in decibels below its highest point. A method that has none
    /// gives MUSIC's. With elevation, each bearing has the highest value of all its elevations.
    /// </summary>
    /// <exception cref="CnmInputException">The scene cannot be used.</exception>
    public double[] Spectrum(Snapshots snapshots, int sources)
    {
        if (ElevationScan.IsAlwaysScanned(Setup))
            return SkySpectrum(snapshots, sources, ScanDeg).Ridge();

        using var lease = workspaces.Borrow();
        Setup.CheckSources(sources);
        var decibels = new double[Setup.Grid.Count];
        Observation scene = lease.Value.Pipeline.Prepare(lease.Value.Observe(snapshots), sources);
        lease.Value.SpectrumSource.Spectrum(scene, sources, decibels);
        return decibels;
    }

    /// <summary>The scene's latent vector z, on the unit sphere.</summary>
    /// <exception cref="CnmInputException">The scene cannot be used, or the estimator has no CNM.</exception>
    public float[] Latent(Snapshots snapshots, int sources)
    {
        using var lease = workspaces.Borrow();
        Setup.CheckSources(sources);
        lease.Value.Learned.Condition(lease.Value.Observe(snapshots), sources);
        return lease.Value.Learned.Latent.ToArray();
    }

    internal DoaEstimate Estimate(Snapshots snapshots, int? sources, CountRule rule)
    {
        using var lease = workspaces.Borrow();
        return CheckedEstimate.Run(lease.Value, snapshots, sources, rule, standing);
    }

    /// <summary>The same as the public call for spans, with all that is known of each source.</summary>
    internal DoaWarnings Estimate(ReadOnlySpan<Complex32> samples, Span<FoundSource> found)
    {
        using var lease = workspaces.Borrow();
        Observation scene = lease.Value.Statistics.Observe(samples);
        DoaWarnings warnings = standing | lease.Value.Pipeline.Run(scene, found);
        bool isSuspect = ChannelHealth.IsSuspect(scene.Statistics, Setup.Manifold);
        return isSuspect ? warnings | DoaWarnings.SuspectChannel : warnings;
    }

    /// <summary>The method's spectrum over the sky, or else MUSIC's. The estimator must report elevation.</summary>
    internal SkyMap SkySpectrum(Snapshots snapshots, int sources)
    {
        AngleRange view = Setup.Sphere!.Sky.Bearings;
        var eachDegree = new ScanGrid(view, (int)Math.Ceiling(view.WidthDeg) + (view.IsFullCircle ? 0 : 1));
        return SkySpectrum(snapshots, sources, eachDegree.AnglesDeg());
    }

    private SkyMap SkySpectrum(Snapshots snapshots, int sources, IReadOnlyList<double> bearingsDeg)
    {
        using var lease = workspaces.Borrow();
        Setup.CheckSources(sources);
        Observation scene = lease.Value.Pipeline.Prepare(lease.Value.Observe(snapshots), sources);
        return SkyMap.Of(lease.Value.SkySpectrumSource, scene, sources, Setup.Sphere!.Sky, bearingsDeg);
    }

    private double JointValueOf(FoundSource source) =>
        Joint switch
        {
            JointParameter.Range => source.Range,
            JointParameter.Carrier => source.JointValue,
            _ => double.NaN,
        };
}

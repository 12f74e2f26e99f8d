using Cnm.Classical;
using Cnm.Estimation.Checks;
using Cnm.Geometry;
using Cnm.Networks;
using Cnm.Signals;

namespace Cnm.Estimation;

/// <summary>All that one thread needs to serve an estimator. Each part is made when it is first used.</summary>
internal sealed class Workspace(EstimatorSetup setup)
{
    // A failing channel tends to stay the same one, so a few subarrays are worth keeping.
    private const int MaxSubarrays = 8;

    private readonly Dictionary<string, Workspace> subarrays = [];

    public EstimatorSetup Setup => setup;

    public SceneStatistics Statistics { get; } = new(setup.Array.Sensors);

    public Pipeline Pipeline => field ??= new Pipeline(setup);

    public SourceCounter Counter => field ??= new SourceCounter(setup, Pipeline.Finder as CnmFinder);

    public FitCheck FitCheck => field ??= new FitCheck(setup.Manifold, setup.Grid);

    public Aliasing Aliasing => field ??= new Aliasing(setup.Manifold, setup.Field);

    public Aliasing AliasingOnSphere => field ??= new Aliasing(setup.Manifold, setup.Sphere!);

    /// <summary>For a classical method that scans the plane of an array that can tell elevation.</summary>
    public OutOfPlaneCheck? OutOfPlane => field ??= OutOfPlaneCheck.For(setup);

    public MisfitCause MisfitCause => field ??= new MisfitCause(setup);

    public ISpectrumSource SpectrumSource =>
        field ??=
            Pipeline.Finder as ISpectrumSource
            ?? new SpectralFinder(IScan.Of(setup.Manifold, setup.Grid), setup.Array.Sensors, Spectra.Music);

    public ISkySpectrumSource SkySpectrumSource =>
        field ??=
            Pipeline.Finder as ISkySpectrumSource ?? new SphereFinder(setup.Manifold, setup.Sphere!, Spectra.Music);

    public LearnedManifold Learned =>
        field ??= setup.Model is { Info.IsCnm: true } model
            ? new LearnedManifold(model)
            : throw new CnmInputException("Only a CNM has a latent vector. Give a model of recipe fast or paper.");

    public Observation Observe(Snapshots snapshots)
    {
        if (snapshots.Sensors != setup.Array.Sensors)
        {
            string owner = setup.Model is null ? "the array" : "the model's array";
            string remedy =
                snapshots.Count == setup.Array.Sensors
                    ? "It looks transposed: put the sensors in rows."
                    : "Check the array and the layout.";
            throw new CnmInputException(
                $"The capture has {snapshots.Sensors} sensors, but {owner} {setup.Array} has {setup.Array.Sensors}. "
                    + remedy
            );
        }

        if (snapshots.AveragedCount is not null && setup.NeedsTime)
        {
            throw new CnmInputException(
                $"{setup.Method.Name()} reads the snapshots in their order here, which a covariance has lost. "
                    + "Give the snapshots, or use another method."
            );
        }

        return Statistics.Observe(snapshots.Samples.Span, snapshots.AveragedCount);
    }

    /// <summary>The workspace for some of the sensors.</summary>
    public Workspace Keeping(int[] sensors)
    {
        string key = string.Join(',', sensors);
        if (subarrays.TryGetValue(key, out Workspace? known))
            return known;

        if (subarrays.Count == MaxSubarrays)
            subarrays.Clear();
        var subarray = new Workspace(setup.Keeping(sensors));
        subarrays[key] = subarray;
        return subarray;
    }
}

using Cnm.Classical;
using Cnm.Estimation.Checks;
using Cnm.Geometry;
using Cnm.Signals;
using Cnm.Signals.Cleaning;

namespace Cnm.Estimation;

/// <summary>
/// One method as it runs on one thread: its cleaning, the method, and the checks that all methods share.
/// </summary>
internal sealed class Pipeline
{
    private readonly EstimatorSetup setup;
    private readonly IDirectionFinder judged;
    private readonly bool cleans;

    public Pipeline(EstimatorSetup setup)
    {
        this.setup = setup;
        cleans = setup.Cleans;
        Finder = Finders.Create(setup);
        judged = setup.Method == DoaMethod.Cnm ? HeldOutErrorBars.Around(Finder, setup) : Finder;
    }

    public IDirectionFinder Finder { get; }

    public SceneCleaner Cleaner => field ??= new SceneCleaner(setup.Manifold, setup.Everywhere);

    /// <summary>Finds as many sources as <paramref name="found"/> holds, in ascending order.</summary>
    public DoaWarnings Run(Observation scene, Span<FoundSource> found)
    {
        setup.CheckSources(found.Length);
        return Find(Prepare(scene, found.Length), found);
    }

    /// <summary>The scene as the method sees it: cleaned, or as it was recorded.</summary>
    public Observation Prepare(Observation scene, int? sources) => cleans ? Cleaner.Clean(scene, sources) : scene;

    /// <summary>The same as <see cref="Run"/>, for a scene that has been prepared.</summary>
    public DoaWarnings Find(Observation scene, Span<FoundSource> found)
    {
        bool reliesOnNetwork = setup.Method.IsLearned() && setup.Method != DoaMethod.Cnm;
        bool isUntrained = reliesOnNetwork && !setup.Model!.Info.Training.Sources.Contains(found.Length);
        if (isUntrained && setup.Method.NeedsGuide())
            throw new CnmInputException(
                $"The model's guide has no outputs for {found.Length} sources. Use the method cnm."
            );

        DoaWarnings warnings = judged.Find(scene, found);
        FoundSource.Sort(found);
        if (Overhead.HasAny(found))
            warnings |= DoaWarnings.Overhead;
        if (isUntrained)
            warnings |= DoaWarnings.UntrainedCount;
        if (scene.Statistics.Snapshots < setup.Array.Sensors)
            warnings |= DoaWarnings.FewSnapshots;
        return warnings;
    }
}

using Cnm.Estimation.Checks;
using Cnm.Geometry;
using Cnm.Likelihood;
using Cnm.Signals;

namespace Cnm.Estimation;

/// <summary>The sources of one window of a stream.</summary>
internal sealed record WindowEstimate(FoundSource[] Sources, IReadOnlyList<string> Warnings)
{
    public static WindowEstimate Empty { get; } = new([], []);

    public static WindowEstimate Of(DoaEstimate estimate)
    {
        var sources = new FoundSource[estimate.AnglesDeg.Count];
        for (int d = 0; d < sources.Length; d++)
        {
            sources[d] = new FoundSource(estimate.AnglesDeg[d], estimate.StdDeg?[d] ?? double.NaN)
            {
                ElevationDeg = estimate.ElevationsDeg?[d] ?? 0,
                ElevationStdDeg = estimate.ElevationStdDeg?[d] ?? double.NaN,
            };
        }

        return new WindowEstimate(sources, estimate.Warnings);
    }

    /// <summary>A window that could not be used.</summary>
    public static WindowEstimate Refused(CnmInputException reason) => new WindowEstimate([], [reason.Message]);
}

/// <summary>
/// Estimates the windows of a stream, each from the last. While a window looks like the one that was last counted, it
/// has that count and those warnings, and its fit begins at the last window's sources. Any other gets every check.
/// </summary>
/// <param name="sources">How many sources to look for; null to count them.</param>
internal sealed class WarmStart(int? sources)
{
    // An echo of a known source, or a faint narrow one, changes no eigenvalue. It is found within this many windows.
    private const int WindowsBetweenCounts = 32;

    // An eigenvalue that has changed by this factor may belong to a source that came or went.
    private const double NotableChange = 2;

    // A stream whose fits keep failing is not fitted twice in each window: it goes this many without a warm start.
    private const int PauseAfterFailure = 4;

    // One source that is fitted as two gives a pair that lies closer than this many standard errors.
    private const double DistinctStds = 8;

    // Past this size the likelihood would cost a classical method its speed, only for its error bars.
    private const int MaxSensorsForErrorBars = 32;

    // A stream is steered at its signal's frequency, so it may go back and forth between estimators.
    private readonly ConditionalWeakTable<DoaEstimator, Tools> toolsByEstimator = [];

    private WindowEstimate last = WindowEstimate.Empty;
    private double[] countedEigenvalues = [];
    private int countedRank;
    private int warmWindowsLeft;
    private int pausedWindows;

    /// <summary>Whether the last window was counted afresh, and so may have had new sources.</summary>
    public bool HasJustCounted { get; private set; }

    /// <summary>Refuses what would fail in every window.</summary>
    public static void Check(DoaEstimator estimator, int? sources)
    {
        if (sources is { } count)
            estimator.Setup.CheckSources(count);
        else if (!estimator.Setup.Signals.IsToldByCovariance)
            throw new CnmInputException("Sources with carriers of their own cannot be counted. Give their number.");
    }

    /// <summary>Counts the next window afresh.</summary>
    public void Forget() => warmWindowsLeft = 0;

    /// <summary>A window that cannot be used gives a warning and no sources.</summary>
    /// <exception cref="CnmInputException">The window does not have the array's number of sensors.</exception>
    public WindowEstimate Estimate(DoaEstimator estimator, Snapshots window)
    {
        if (window.Sensors != estimator.Array.Sensors)
        {
            throw new CnmInputException(
                $"The stream has {window.Sensors} channels, but the array {estimator.Array} has "
                    + $"{estimator.Array.Sensors} sensors. Check the array, or choose channels."
            );
        }

        Tools tools = toolsByEstimator.GetValue(estimator, key => new Tools(key.Setup));
        try
        {
            Observation recorded = tools.Space.Observe(window);
            WindowEstimate? warm = TryFromLast(tools, recorded);
            HasJustCounted = warm is null;
            last = warm ?? Afresh(estimator, tools, window);
            return last with { Sources = WithErrorBars(tools, recorded, last.Sources) };
        }
        catch (CnmInputException e)
        {
            Forget();
            return WindowEstimate.Refused(e);
        }
    }

    // For a method that has none: the likelihood's own, widened by how far the method's answer lies from its fit.
    private static FoundSource[] WithErrorBars(Tools tools, Observation recorded, FoundSource[] found)
    {
        EstimatorSetup setup = tools.Space.Setup;
        bool canFit =
            setup.Signals.IsToldByCovariance
            && found.Length < setup.Array.Sensors
            && setup.Array.Sensors <= MaxSensorsForErrorBars;
        if (!canFit || !found.Any(source => double.IsNaN(source.StdDeg)))
            return found;

        var fitted = new FoundSource[found.Length];
        tools.Fit(recorded, found, fitted);
        FoundSource.Align(fitted, found);
        return [.. found.Zip(fitted, Covering)];
    }

    private static FoundSource Covering(FoundSource found, FoundSource fitted) =>
        found with
        {
            StdDeg = double.Hypot(fitted.StdDeg, found.OffsetFrom(fitted)),
            ElevationStdDeg = double.Hypot(fitted.ElevationStdDeg, found.ElevationDeg - fitted.ElevationDeg),
        };

    private WindowEstimate? TryFromLast(Tools tools, Observation recorded)
    {
        EstimatorSetup setup = tools.Space.Setup;
        if (warmWindowsLeft == 0 || HasChanged(recorded.Statistics))
            return null;
        if (ChannelHealth.IsSuspect(recorded.Statistics, setup.Manifold))
            return null;

        warmWindowsLeft--;
        Pipeline pipeline = tools.Space.Pipeline;
        if (last.Sources.Length == 0)
            return InformationCriteria.Mdl(pipeline.Prepare(recorded, sources: null).Statistics) == 0 ? last : null;

        var found = new FoundSource[last.Sources.Length];
        Observation scene = pipeline.Prepare(recorded, found.Length);
        DoaWarnings warnings = tools.Find(scene, last.Sources, found);

        bool isInDoubt = (warnings & (DoaWarnings.Unexplained | DoaWarnings.UnsupportedAngle)) != 0;
        if (isInDoubt || WarningTexts.Of(warnings, setup).Except(last.Warnings).Any())
        {
            pausedWindows = PauseAfterFailure;
            return null;
        }

        if (!setup.Method.FitsLikelihood())
            found = Array.ConvertAll(found, source => source with { StdDeg = double.NaN });
        return last with { Sources = found };
    }

    private bool HasChanged(SceneStatistics scene)
    {
        if (InformationCriteria.Mdl(scene) != countedRank)
            return true;

        for (int k = 0; k < countedRank; k++)
        {
            double ratio = scene.Eigen.Values[k] / countedEigenvalues[k];
            if (ratio is > NotableChange or < 1 / NotableChange)
                return true;
        }

        return false;
    }

    private WindowEstimate Afresh(DoaEstimator estimator, Tools tools, Snapshots window)
    {
        SceneStatistics scene = tools.Space.Statistics;
        countedEigenvalues = [.. scene.Eigen.Values];
        countedRank = InformationCriteria.Mdl(scene);

        // Sources with carriers of their own cannot be counted, but noise alone can be told.
        bool isNoise = countedRank == 0 && !estimator.Setup.Signals.IsToldByCovariance;
        WindowEstimate estimate = isNoise
            ? WindowEstimate.Empty
            : WindowEstimate.Of(CountAndEstimate(estimator, window));

        // A count or a warning is handed on to later windows only once it has come twice, and so is no accident.
        bool isNew = estimate.Sources.Length != last.Sources.Length || estimate.Warnings.Except(last.Warnings).Any();
        warmWindowsLeft = isNew || pausedWindows > 0 ? 0 : WindowsBetweenCounts;
        pausedWindows = Math.Max(pausedWindows - 1, 0);
        return estimate;
    }

    // Sources fall silent in a stream, so a given number holds only for a window that supports it.
    private DoaEstimate CountAndEstimate(DoaEstimator estimator, Snapshots window)
    {
        if (!estimator.Setup.Signals.IsToldByCovariance)
            return estimator.Estimate(window, sources);

        DoaEstimate counted = estimator.Estimate(window);
        int count = counted.AnglesDeg.Count;
        if (sources is null || count == sources || count == 0)
            return counted;

        DoaEstimate asked = estimator.Estimate(window, sources);
        return count > sources || IsSupported(asked, estimator.Setup) ? asked : counted;
    }

    // The count has missed a faint source only if each of those asked for stands clear of the noise and of the others.
    private static bool IsSupported(DoaEstimate asked, EstimatorSetup setup)
    {
        if (WarningTexts.Of(DoaWarnings.UnsupportedAngle, setup).Any(asked.Warnings.Contains))
            return false;

        FoundSource[] found = WindowEstimate.Of(asked).Sources;
        for (int d = 0; d < found.Length; d++)
        {
            if (FoundSource.Nearest(found, found[d], except: d).ApartDeg < DistinctStds * found[d].ArcStdDeg)
                return false;
        }

        return true;
    }

    /// <summary>The memory in which one estimator's windows are fitted.</summary>
    private sealed class Tools(EstimatorSetup setup)
    {
        public Workspace Space { get; } = new(setup);

        private ISceneLikelihood Likelihood => field ??= setup.Signals.CreateLikelihood(setup, setup.AnyCapture);

        // Every method but the likelihood proposes its own start, and takes only the count.
        public DoaWarnings Find(Observation scene, FoundSource[] starts, FoundSource[] found)
        {
            if (setup.Method == DoaMethod.Likelihood)
            {
                DoaWarnings ofFit = Fit(scene, starts, found);
                return Overhead.HasAny(found) ? ofFit | DoaWarnings.Overhead : ofFit;
            }

            DoaWarnings warnings = Space.Pipeline.Find(scene, found);
            return Space.OutOfPlane?.Mend(scene, found) ?? warnings;
        }

        public DoaWarnings Fit(Observation scene, FoundSource[] starts, FoundSource[] fitted)
        {
            DoaWarnings warnings = Likelihood.Fit(scene, starts, fitted);
            Likelihood.WidenErrorBars(fitted);
            return warnings;
        }
    }
}

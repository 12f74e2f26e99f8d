using Cnm.Estimation.Checks;
using Cnm.Geometry;
using Cnm.Signals;
using Cnm.Signals.Cleaning;

namespace Cnm.Estimation;

/// <summary>
/// An estimate with every check: before it on the capture and its channels, and after it on the answer.
/// </summary>
internal static class CheckedEstimate
{
    // A cleaning that moves a baseline's answer by more than this share of a beam is worth a warning.
    private const double NotableShiftInBeams = 1 / 16.0;

    // Two or three sensors are used to their limit as a matter of course.
    private const int LeastSensorsToBeCrowded = 4;

    public static DoaEstimate Run(
        Workspace whole,
        Snapshots snapshots,
        int? sources,
        CountRule rule,
        DoaWarnings warnings
    )
    {
        if (sources is { } asked)
            whole.Setup.CheckSources(asked);
        Observation recorded = whole.Observe(snapshots);
        List<string> notes = [.. InspectSamples(snapshots)];

        var faults = new ChannelFaults(whole, snapshots, sources);
        recorded = faults.LeaveOut(recorded, notes);
        Workspace space = faults.Space;
        EstimatorSetup setup = space.Setup;

        Observation scene = space.Pipeline.Prepare(recorded, sources);
        var found = new FoundSource[sources ?? space.Counter.Count(recorded, scene, rule)];
        if (found.Length > 0)
            warnings |= Find(space, scene, found) | JudgeAnswer(space, scene.Statistics, found);

        bool mayHideFiller = sources is not null && setup.Method.FitsLikelihood() && warnings == DoaWarnings.None;
        if (mayHideFiller && space.Counter.FindsFewer(recorded, scene, found.Length))
            warnings |= DoaWarnings.UnsupportedAngle;

        if (warnings.HasFlag(DoaWarnings.Unexplained))
            notes.Add(space.MisfitCause.Describe(scene.Statistics, found.Length));
        else if (sources is null && IsCrowded(found.Length, setup.Array.Sensors))
            notes.Add(WarningTexts.AsManyAsResolvable);
        notes.AddRange(WarningTexts.Of(warnings & ~DoaWarnings.Unexplained, whole.Setup));
        if (CleaningWarning(space, recorded, found, sources, warnings) is { } cleaningWarning)
            notes.Add(cleaningWarning);

        return new DoaEstimate(setup.Method, Array.ConvertAll(found, source => source.AngleDeg), notes)
        {
            StdDeg = setup.Method.FitsLikelihood() ? Array.ConvertAll(found, source => source.StdDeg) : null,
            FittedElevationsDeg = setup.Sphere is null ? null : Array.ConvertAll(found, source => source.ElevationDeg),
            ElevationsDeg = setup.ReportsElevation ? Array.ConvertAll(found, source => source.ElevationDeg) : null,
            ElevationStdDeg =
                setup.ReportsElevation && setup.Method.FitsLikelihood()
                    ? Array.ConvertAll(found, source => source.ElevationStdDeg)
                    : null,
            Ranges = setup.Joint == JointParameter.Range ? Array.ConvertAll(found, source => source.Range) : null,
            Carriers =
                setup.Joint == JointParameter.Carrier ? Array.ConvertAll(found, source => source.JointValue) : null,
            Explanation = setup.Explains ? Explain(space, found.Length) : null,
        };
    }

    private static DoaWarnings Find(Workspace space, Observation scene, Span<FoundSource> found)
    {
        DoaWarnings warnings = space.Pipeline.Find(scene, found);
        return space.OutOfPlane?.Mend(scene, found) ?? warnings;
    }

    private static bool IsCrowded(int sources, int sensors) =>
        sensors >= LeastSensorsToBeCrowded && sources == sensors - 1;

    private static IEnumerable<string> InspectSamples(Snapshots snapshots)
    {
        if (snapshots.AveragedCount is not null)
            yield break;
        if (snapshots.LooksLikeCovariance())
        {
            throw new CnmInputException(
                "The capture is a Hermitian matrix, so it is a covariance and not snapshots. Pass it as a covariance."
            );
        }

        if (snapshots.IsReal())
            yield return WarningTexts.RealSamples;
        int[] clipped = [.. ChannelHealth.Clipped(snapshots)];
        if (clipped.Length > 0)
            yield return ChannelHealth.ClippedWarning(clipped);
    }

    private static DoaWarnings JudgeAnswer(Workspace space, SceneStatistics scene, FoundSource[] found)
    {
        EstimatorSetup setup = space.Setup;
        bool assumesPlaneWaves =
            !setup.Method.IsLearned()
            && !setup.Method.FitsLikelihood()
            && setup.Signals.IsToldByCovariance
            && setup.Joint == JointParameter.None
            && found.Length < setup.Array.Sensors;
        DoaWarnings warnings = assumesPlaneWaves ? space.FitCheck.Judge(scene, found) : DoaWarnings.None;

        if (found.Any(source => HasDouble(space, source, scene)))
            warnings |= DoaWarnings.Aliasing;
        return warnings;
    }

    private static bool HasDouble(Workspace space, FoundSource source, SceneStatistics scene)
    {
        if (space.Setup.Sphere is not null && (space.Setup.ReportsElevation || source.ElevationDeg != 0))
            return space.AliasingOnSphere.HasDouble(source.Direction, scene);

        // A uniform line's aliasing is known before any scene is seen.
        return space.Setup.Array.UniformSpacing is null && space.Aliasing.HasDouble(source.Direction, scene);
    }

    private static string? CleaningWarning(
        Workspace space,
        Observation recorded,
        FoundSource[] found,
        int? sources,
        DoaWarnings warnings
    )
    {
        EstimatorSetup setup = space.Setup;
        if (!setup.Signals.IsToldByCovariance || found.Length >= setup.Array.Sensors)
            return null;

        SceneCleaner cleaner = space.Pipeline.Cleaner;
        if (setup.Cleans)
        {
            // Where the rest soundly holds all the sources that were asked for, the offset was none of them.
            bool couldBeSource = sources is null || warnings != DoaWarnings.None;
            double? bearingDeg = cleaner.Report.OffsetBearingDeg;
            return couldBeSource && bearingDeg is not null ? WarningTexts.OffsetLikeWave(bearingDeg.Value) : null;
        }

        // Empty time and spectrum matter to a source so faint that the answer lacks it or doubts it.
        bool mayLackSource = sources is null || warnings != DoaWarnings.None;
        Observation cleaned = cleaner.Clean(recorded, sources, focuses: mayLackSource);
        if (!cleaner.Report.ChangedCovariance)
            return null;

        bool wouldChange = found.Length == 0 || WouldMove(space, cleaned, found);
        return wouldChange ? WarningTexts.CleaningWouldChange(setup.Method, cleaner.Report) : null;
    }

    private static bool WouldMove(Workspace space, Observation cleaned, FoundSource[] found)
    {
        var other = new FoundSource[found.Length];
        Find(space, cleaned, other);
        FoundSource.Align(other, found);
        double notableDeg = NotableShiftInBeams * space.Setup.Array.BeamwidthDeg;
        return other.Zip(found).Any(pair => pair.First.Direction.AngleToDeg(pair.Second.Direction) > notableDeg);
    }

    private static DoaExplanation? Explain(Workspace space, int sources)
    {
        if (space.Pipeline.Finder is not IExplainingFinder finder)
            return null;

        DoaExplanation explanation =
            sources > 0 ? finder.Explain() : new DoaExplanation([], [], [], ["Noise alone has the most evidence."]);
        return space.Setup.Cleans
            ? explanation with
            {
                Cleaning = [.. space.Pipeline.Cleaner.Report.Sentences()],
            }
            : explanation;
    }
}

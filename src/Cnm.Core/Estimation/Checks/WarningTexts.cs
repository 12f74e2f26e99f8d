using Cnm.Signals.Cleaning;
using static System.FormattableString;

namespace Cnm.Estimation.Checks;

/// <summary>What each warning tells a user. <see cref="MisfitCause"/> words the one for an unexplained scene.</summary>
internal static class WarningTexts
{
    public const string RealSamples =
        "The samples are real, so each source has a mirror image. Give complex (IQ) samples.";

    public const string AsManyAsResolvable =
        "The count is as many sources as this array can resolve, so there may be more, and then the angles are wrong. "
        + "If several stations share the passband, pick one with --band.";

    private static readonly DoaWarnings[] Flags = Enum.GetValues<DoaWarnings>();

    public static IEnumerable<string> Of(DoaWarnings warnings, EstimatorSetup setup) =>
        Flags.Where(flag => (warnings & flag) != 0).Select(flag => TextOf(flag, setup));

    public static string OffsetLikeWave(double bearingDeg) =>
        Invariant($"A constant offset was removed, although it looks like a wave from {bearingDeg:0}°. ")
        + "If that is a carrier at the tuned frequency, tune a little to one side of it.";

    public static string CleaningWouldChange(DoaMethod method, CleaningReport report) =>
        $"{method.Name()} runs on the capture as it is, and a cleaning would change its answer. "
        + $"The default method does this: {string.Join(' ', report.Sentences())}";

    private static string TextOf(DoaWarnings flag, EstimatorSetup setup) =>
        flag switch
        {
            DoaWarnings.UnsupportedAngle =>
                "The capture supports fewer sources than were asked for, so an angle may be a filler. "
                    + "Let the sources be counted.",
            DoaWarnings.EdgeOfScan =>
                $"A source lies at or beyond the edge of the scan, {setup.Reach.View}, so its angle is unreliable. "
                    + "Widen the view or turn the array.",
            DoaWarnings.FewSnapshots =>
                "There are fewer snapshots than sensors, so the angles are rough. Record longer, or check the layout.",
            DoaWarnings.Aliasing =>
                $"The array's spacing aliases within {setup.Field.View}: some directions look exactly like others. "
                    + "Narrow the view to where sources can be.",
            DoaWarnings.UntrainedCount =>
                $"The model was trained on {setup.Model!.Info.Training.Sources} sources, so its answer for this count "
                    + "is a guess. Use the method cnm.",
            DoaWarnings.EffectsLeftOut =>
                "The capture departs from the ideal array, and the effects that have a value for each sensor were left "
                    + "out as too costly on an array of this size. The error bars allow for that. "
                    + "Calibrate with --reference for sharper angles.",
            DoaWarnings.Overhead =>
                "A source is almost straight above or below the array, so it has no bearing to speak of. "
                    + (setup.ReportsElevation ? "Go by its elevation." : "Use --elevation, or tilt the array."),
            DoaWarnings.SuspectChannel => "A channel looks dead or copied. Check the receiver.",
            _ => throw new ArgumentOutOfRangeException(nameof(flag), flag, "The warning has no text."),
        };
}

using Cnm.Geometry;

namespace Cnm.Scoring;

/// <summary>How one method did on one scene. What it does not estimate is NaN.</summary>
/// <param name="ErrorDeg">The RMSPE.</param>
/// <param name="Covered">The share of the angles that lie within two standard errors of the truth.</param>
/// <param name="JointError">The mean error of the carriers, or the mean relative error of the ranges.</param>
internal readonly record struct SceneScore(double ErrorDeg, double Covered = double.NaN, double JointError = double.NaN)
{
    /// <summary>The part of the error that lies in the bearings.</summary>
    public double BearingErrorDeg { get; init; } = double.NaN;

    /// <summary>The part that lies in the elevations.</summary>
    public double ElevationErrorDeg { get; init; } = double.NaN;

    /// <summary>Scores as many estimates as there are sources, in any order.</summary>
    /// <param name="found">The estimates.</param>
    /// <param name="truth">The sources.</param>
    /// <param name="joint">What was estimated beside each direction.</param>
    /// <param name="onSphere">Whether elevations are scored too. Otherwise both sides' are ignored.</param>
    public static SceneScore Of(
        ReadOnlySpan<FoundSource> found,
        ReadOnlySpan<SourcePoint> truth,
        JointParameter joint,
        bool onSphere = false
    )
    {
        Span<Direction> estimated = stackalloc Direction[truth.Length];
        Span<Direction> actual = stackalloc Direction[truth.Length];
        for (int d = 0; d < truth.Length; d++)
        {
            estimated[d] = onSphere ? found[d].Direction : new Direction(found[d].AngleDeg);
            actual[d] = onSphere ? truth[d].Direction : new Direction(truth[d].AngleDeg);
        }

        Span<int> partners = stackalloc int[truth.Length];
        var error = SphereError.Of(estimated, actual, partners);

        double covered = 0;
        double jointError = 0;
        for (int d = 0; d < truth.Length; d++)
        {
            covered += Coverage(found[partners[d]], actual[d], onSphere);
            jointError += JointErrorOf(found[partners[d]], truth[d], joint);
        }

        return new SceneScore(error.AngleDeg, covered / truth.Length, jointError / truth.Length)
        {
            BearingErrorDeg = error.BearingDeg,
            ElevationErrorDeg = onSphere ? error.ElevationDeg : double.NaN,
        };
    }

    private static double Coverage(FoundSource source, Direction actual, bool onSphere)
    {
        double bearing = Coverage(Bearing.WrapDeg(source.AngleDeg - actual.BearingDeg), source.StdDeg);
        if (!onSphere)
            return bearing;

        double elevation = Coverage(source.ElevationDeg - actual.ElevationDeg, source.ElevationStdDeg);
        return (bearing + elevation) / 2;
    }

    private static double Coverage(double errorDeg, double stdDeg)
    {
        if (double.IsNaN(stdDeg))
            return double.NaN;
        return Math.Abs(errorDeg) <= 2 * stdDeg ? 1 : 0;
    }

    private static double JointErrorOf(FoundSource source, SourcePoint actual, JointParameter joint) =>
        joint switch
        {
            JointParameter.Range => Math.Abs((source.Range * actual.InverseRange) - 1),
            JointParameter.Carrier => Math.Abs(source.JointValue - actual.Carrier),
            _ => double.NaN,
        };
}

using Cnm.Geometry;
using Cnm.Scoring;

namespace Cnm;

/// <summary>The root mean square periodic error of one scene.</summary>
public static class Rmspe
{
    /// <summary>
    /// The error in degrees under the best pairing of estimates and sources, each taken the short way round.
    /// </summary>
    /// <exception cref="CnmInputException">The two lists are empty or differ in length.</exception>
    public static double Of(ReadOnlySpan<double> estimatedDeg, ReadOnlySpan<double> trueDeg)
    {
        CheckCounts(estimatedDeg.Length, trueDeg.Length);
        Span<Direction> estimated = stackalloc Direction[trueDeg.Length];
        Span<Direction> truth = stackalloc Direction[trueDeg.Length];
        for (int d = 0; d < truth.Length; d++)
        {
            estimated[d] = new Direction(Bearing.WrapDeg(estimatedDeg[d]));
            truth[d] = new Direction(Bearing.WrapDeg(trueDeg[d]));
        }

        Span<int> partners = stackalloc int[truth.Length];
        return Assignment.Match(estimated, truth, partners);
    }

    /// <summary>The same for directions with elevations, where each error is an angle on the sphere.</summary>
    /// <exception cref="CnmInputException">The four lists are empty or differ in length.</exception>
    public static double OnSphere(
        ReadOnlySpan<double> estimatedDeg,
        ReadOnlySpan<double> estimatedElevationsDeg,
        ReadOnlySpan<double> trueDeg,
        ReadOnlySpan<double> trueElevationsDeg
    ) => SphereError.Of(estimatedDeg, estimatedElevationsDeg, trueDeg, trueElevationsDeg).AngleDeg;

    internal static void CheckCounts(int estimates, int labels)
    {
        if (estimates != labels || labels is 0 or > Limits.Sensors)
        {
            throw new CnmInputException(
                $"{estimates} angles cannot be scored against {labels}. Estimate as many as there are labels."
            );
        }
    }
}

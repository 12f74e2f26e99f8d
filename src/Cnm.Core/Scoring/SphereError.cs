using Cnm.Geometry;

namespace Cnm.Scoring;

/// <summary>One scene's root mean square errors, all under the pairing that is best on the sphere.</summary>
/// <param name="AngleDeg">Of the angles between estimates and sources.</param>
/// <param name="BearingDeg">Of the bearings alone.</param>
/// <param name="ElevationDeg">Of the elevations alone.</param>
internal readonly record struct SphereError(double AngleDeg, double BearingDeg, double ElevationDeg)
{
    /// <exception cref="CnmInputException">The lists are empty or differ in length.</exception>
    public static SphereError Of(
        ReadOnlySpan<double> estimatedDeg,
        ReadOnlySpan<double> estimatedElevationsDeg,
        ReadOnlySpan<double> trueDeg,
        ReadOnlySpan<double> trueElevationsDeg
    )
    {
        Rmspe.CheckCounts(estimatedDeg.Length, trueDeg.Length);
        Span<Direction> estimated = stackalloc Direction[trueDeg.Length];
        Span<Direction> truth = stackalloc Direction[trueDeg.Length];
        Join(estimatedDeg, estimatedElevationsDeg, estimated);
        Join(trueDeg, trueElevationsDeg, truth);

        Span<int> partners = stackalloc int[truth.Length];
        return Of(estimated, truth, partners);
    }

    /// <summary>Pairs <c>truth[d]</c> with <c>estimated[partners[d]]</c>. All three have one length.</summary>
    public static SphereError Of(ReadOnlySpan<Direction> estimated, ReadOnlySpan<Direction> truth, Span<int> partners)
    {
        double angleDeg = Assignment.Match(estimated, truth, partners);

        double bearingSquares = 0;
        double elevationSquares = 0;
        for (int d = 0; d < truth.Length; d++)
        {
            Direction partner = estimated[partners[d]];
            double turnDeg = Bearing.WrapDeg(partner.BearingDeg - truth[d].BearingDeg);
            double riseDeg = partner.ElevationDeg - truth[d].ElevationDeg;
            bearingSquares += turnDeg * turnDeg;
            elevationSquares += riseDeg * riseDeg;
        }

        double bearingDeg = Math.Sqrt(bearingSquares / truth.Length);
        double elevationDeg = Math.Sqrt(elevationSquares / truth.Length);
        return new SphereError(angleDeg, bearingDeg, elevationDeg);
    }

    private static void Join(
        ReadOnlySpan<double> bearingsDeg,
        ReadOnlySpan<double> elevationsDeg,
        Span<Direction> directions
    )
    {
        if (elevationsDeg.Length != bearingsDeg.Length)
        {
            throw new CnmInputException(
                $"{bearingsDeg.Length} bearings have {elevationsDeg.Length} elevations. Give one for each."
            );
        }

        for (int d = 0; d < directions.Length; d++)
            directions[d] = new Direction(Bearing.WrapDeg(bearingsDeg[d]), elevationsDeg[d]);
    }
}

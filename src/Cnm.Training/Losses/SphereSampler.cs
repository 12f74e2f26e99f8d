using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Scenarios;

namespace Cnm.Training.Losses;

/// <summary>
/// Candidates over the sphere: a third spread evenly, and the rest around the sources. Around a source, the share t of
/// the sphere's area that lies nearer to it has the density s(1 + s)/(s + t)². That is Student's t of two degrees of
/// freedom, whose tails reach both the guide's errors and a flat array's long beam near its horizon.
/// </summary>
internal sealed class SphereSampler : ICandidateSampler
{
    private const int EvenCandidates = 32;
    private const int NearCandidates = 64;

    // Half of a source's candidates lie within this share of the least separation.
    private const double MedianPerSeparation = 0.6;

    // Steps of this size spread any number of points evenly round a circle.
    private const double GoldenRatio = 0.6180339887498949;

    // A point outside the scan counts as sampled so densely that it has no weight.
    private const float LogDensityOutside = 60;

    private readonly Sky sky;
    private readonly double coreShare;
    private readonly double scannedShare;

    public SphereSampler(ModelInfo info)
    {
        sky = info.ScanSky;
        coreShare = Math.Pow(double.SinPi(MedianPerSeparation * info.LeastSeparationDeg / 360), 2);
        double heights = double.SinPi(sky.ElevationsDeg.Max / 180) - double.SinPi(sky.ElevationsDeg.Min / 180);
        scannedShare = sky.Bearings.WidthDeg / 360 * heights / 2;
    }

    public int Count => EvenCandidates + NearCandidates;

    public void Draw(
        ReadOnlySpan<SourcePoint> sources,
        ref RandomStream random,
        Span<SourcePoint> points,
        Span<float> logDensities
    )
    {
        Span<SpaceVector> centers = stackalloc SpaceVector[sources.Length];
        for (int d = 0; d < sources.Length; d++)
            centers[d] = sources[d].Direction.UnitVector();

        double firstTurn = random.NextDouble();
        for (int i = 0; i < Count; i++)
        {
            int near = i - EvenCandidates;
            int stratum = near < 0 ? i : near / sources.Length;
            double turn = (firstTurn + (stratum * GoldenRatio)) % 1;
            double position = stratum + random.NextDouble();
            Direction direction =
                near < 0
                    ? Anywhere(position / EvenCandidates, turn)
                    : Around(centers[near % sources.Length], position / DrawsOf(near % sources.Length, centers), turn);

            points[i] = SourcePoint.At(direction);
            bool isScanned = sky.Bearings.Contains(direction.BearingDeg) && sky.IsInFront(direction);
            logDensities[i] = isScanned ? LogDensityAt(direction.UnitVector(), centers) : LogDensityOutside;
        }
    }

    private static int DrawsOf(int source, ReadOnlySpan<SpaceVector> centers) =>
        (NearCandidates + centers.Length - 1 - source) / centers.Length;

    private Direction Anywhere(double areaShare, double turn)
    {
        double bearingDeg = sky.Bearings.MinDeg + (turn * sky.Bearings.WidthDeg);
        return new Direction(bearingDeg, SpherePlacement.ElevationAt(sky.ElevationsDeg, areaShare));
    }

    private Direction Around(SpaceVector center, double quantile, double turn)
    {
        double nearerShare = coreShare * quantile / (1 + coreShare - quantile);
        double along = 1 - (2 * nearerShare);
        double aside = Math.Sqrt(1 - (along * along));

        // Any axis that is not the centre's own gives two that are square to it.
        SpaceVector axis = Math.Abs(center.Z) < Math.Abs(center.X) ? SpaceVector.Up : new SpaceVector(1, 0, 0);
        SpaceVector first = center.Cross(axis).Normalized();
        SpaceVector second = center.Cross(first);
        (double sin, double cos) = double.SinCosPi(2 * turn);
        return Direction.Toward((along * center) + (aside * cos * first) + (aside * sin * second));
    }

    private float LogDensityAt(SpaceVector point, ReadOnlySpan<SpaceVector> centers)
    {
        double draws = EvenCandidates;
        for (int d = 0; d < centers.Length; d++)
        {
            double nearerShare = (1 - point.Dot(centers[d])) / 2;
            double spread = coreShare + nearerShare;
            draws += DrawsOf(d, centers) * scannedShare * coreShare * (1 + coreShare) / (spread * spread);
        }

        return MathF.Log((float)draws / Count);
    }
}

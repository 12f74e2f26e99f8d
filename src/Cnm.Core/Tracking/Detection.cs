using Cnm.Geometry;

namespace Cnm.Tracking;

/// <summary>One angle of a detection.</summary>
/// <param name="Deg">The angle.</param>
/// <param name="BarDeg">The estimator's standard error.</param>
/// <param name="Variance">What the filter takes for its variance, which is more beside a close neighbour.</param>
internal readonly record struct MeasuredAngle(double Deg, double BarDeg, double Variance);

/// <summary>A source that one window shows.</summary>
internal sealed record Detection(MeasuredAngle Bearing, MeasuredAngle Elevation)
{
    // A method with no error bars starts with this share of a beam, and the angles' scatter then corrects it.
    private const double AssumedBarBeams = 0.02;

    // A record with no noise has error bars of zero, which no filter can weigh.
    private const double LeastBarDeg = 1e-4;

    // A bearing with a larger error bar says no more than a peak of the noise does.
    private const double VaguestBeams = 0.25;

    // Two sources that are fitted within this many error bars of each other are biased, and alike in every window.
    private const double BlendedBars = 12;

    // At this nearness a detection already counts for about a hundredth of a lone one.
    private const double MaxNearness = 3;

    // Two sources pass for one within a distance that grows as √(error bar × beamwidth). This factor leaves a margin.
    private const double MergingFactor = 4;
    private const double MaxMergingBeams = 0.5;

    public Direction Direction => new Direction(Bearing.Deg, Elevation.Deg);

    /// <summary>The bearing's error bar as an arc on the sphere, which is shorter toward the zenith.</summary>
    public double BarDeg => Math.Max(Bearing.BarDeg * double.CosPi(Elevation.Deg / 180), LeastBarDeg);

    /// <summary>The sources of a window that are sharp enough to follow, the sharpest first.</summary>
    public static List<Detection> Among(IEnumerable<FoundSource> found, TrackSpace space)
    {
        Detection[] sharp =
        [
            .. found
                .Where(source => double.IsFinite(source.AngleDeg + source.ElevationDeg))
                .Select(source => Of(source, space))
                .Where(detection => detection.BarDeg < VaguestBeams * space.BeamwidthDeg)
                .OrderBy(detection => detection.BarDeg),
        ];
        return [.. sharp.Select(detection => detection.BesideAll(sharp, space))];
    }

    public double ApartDeg(Direction other) => Direction.AngleToDeg(other);

    /// <summary>How far from it another source could hide in it.</summary>
    public double MergingDistanceDeg(TrackSpace space) =>
        Math.Min(MergingFactor * Math.Sqrt(BarDeg * space.BeamwidthDeg), MaxMergingBeams * space.BeamwidthDeg);

    /// <summary>
    /// The same with a variance that rises steeply as a neighbour nears, so that tracks cross by their motion and do
    /// not bounce. The vaguer of a close pair sets it, since beside a vague one a sharp one may be the centre of both.
    /// </summary>
    public Detection Beside(Detection neighbour, double apartDeg, TrackSpace space)
    {
        double barDeg = apartDeg < MergingDistanceDeg(space) ? Math.Max(BarDeg, neighbour.BarDeg) : BarDeg;
        double nearness = Math.Min(BlendedBars * barDeg / apartDeg, MaxNearness);
        double factor = 1 + (Math.Pow(barDeg / BarDeg, 2) * Math.Pow(nearness, 4));
        return new Detection(Widened(Bearing, factor), Widened(Elevation, factor));
    }

    private static Detection Of(FoundSource source, TrackSpace space)
    {
        MeasuredAngle bearing = Measured(source.AngleDeg, source.StdDeg, space);
        MeasuredAngle elevation = space.HasElevation
            ? Measured(source.ElevationDeg, source.ElevationStdDeg, space)
            : default;
        return new Detection(bearing, elevation);
    }

    private static MeasuredAngle Measured(double degrees, double stdDeg, TrackSpace space)
    {
        const double HalfCircleDeg = 180;
        double barDeg = double.IsNaN(stdDeg)
            ? AssumedBarBeams * space.BeamwidthDeg
            : Math.Clamp(stdDeg, LeastBarDeg, HalfCircleDeg);
        return new MeasuredAngle(degrees, barDeg, barDeg * barDeg);
    }

    private Detection BesideAll(Detection[] all, TrackSpace space)
    {
        Detection blended = this;
        foreach (Detection other in all.Where(other => !ReferenceEquals(other, this)))
            blended = blended.Beside(other, ApartDeg(other.Direction), space);
        return blended;
    }

    private static MeasuredAngle Widened(MeasuredAngle angle, double factor) =>
        angle with
        {
            Variance = Math.Max(angle.Variance, factor * angle.BarDeg * angle.BarDeg),
        };
}

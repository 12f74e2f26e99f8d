using Cnm.Geometry;

namespace Cnm.Networks;

/// <summary>
/// Where a point lies from the guide's sources. Harmonics of the angle are too smooth to put two nulls 2° apart, and
/// these features are as sharp as the guide is sure. With u = (θ − θ̂)/(w·spread), each width w gives 1/(1 + u²) and
/// u/(1 + u²), summed over the sources. A joint model also gets the same pair for the range or carrier, times the
/// first. Over the sphere u is the difference of the unit vectors, and so has three parts.
/// </summary>
internal sealed class Anchors(ModelInfo info)
{
    // The least spread, as a share of the least separation in training. It is about that of the target.
    private const double TargetSpreadPerSeparation = 0.18;

    private const double MostSpreadPerGap = 0.2;

    // The guide's usual error in a range or carrier that runs from −1 to 1.
    private const double JointSpread = 0.03;

    // The peak itself, its flanks, and the neighbourhood in which no second peak may stand.
    private static readonly double[] Widths = [1.5, 4, 12];

    private readonly JointAxis? axis = info.Training.AxisOf(info.Joint);
    private readonly double targetSpreadDeg = TargetSpreadPerSeparation * info.LeastSeparationDeg;
    private readonly bool isOverSphere = info.IsOverSphere;

    // A flat array is blind along its normal, so near its horizon a guide is far less sure of the elevation.
    private readonly SpaceVector blindAxis = info.IsOverSphere ? info.Array.Shape.Front ?? default : default;

    public int Features => axis is null && !isOverSphere ? 2 * Widths.Length : 4 * Widths.Length;

    /// <summary>A spread that ignored the guide's error would split an uncertain source into several peaks.</summary>
    public double SpreadDeg(FoundSource source) =>
        Math.Sqrt((source.StdDeg * source.StdDeg) + (targetSpreadDeg * targetSpreadDeg));

    /// <summary>Writes the features of some points, one point after another.</summary>
    public void Write(ReadOnlySpan<SourcePoint> points, ReadOnlySpan<FoundSource> guided, Span<float> features)
    {
        features[..(points.Length * Features)].Clear();
        if (isOverSphere)
        {
            AddOnSphere(points, guided, features);
            return;
        }

        Span<double> sharpnesses = stackalloc double[Widths.Length];
        for (int d = 0; d < guided.Length; d++)
        {
            for (int k = 0; k < Widths.Length; k++)
                sharpnesses[k] = 1 / (Widths[k] * SpreadDeg(guided[d]));
            sharpnesses[0] = 1 / (Widths[0] * PeakSpreadDeg(guided, d));
            AddInPlane(points, guided[d], sharpnesses, features);
        }
    }

    // The narrowest features of two close, uncertain sources would add up to one bump, with no place for a ridge.
    private double PeakSpreadDeg(ReadOnlySpan<FoundSource> guided, int source)
    {
        double gapDeg = FoundSource.Nearest(guided, guided[source], except: source).ApartDeg;
        return Math.Min(Math.Max(MostSpreadPerGap * gapDeg, targetSpreadDeg), SpreadDeg(guided[source]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddOnSphere(ReadOnlySpan<SourcePoint> points, ReadOnlySpan<FoundSource> guided, Span<float> features)
    {
        Span<SpaceVector> centers = stackalloc SpaceVector[guided.Length];
        for (int d = 0; d < guided.Length; d++)
            centers[d] = guided[d].Direction.UnitVector();

        for (int i = 0; i < points.Length; i++)
        {
            (double x, double y, double z) = points[i].UnitVector();
            for (int d = 0; d < guided.Length; d++)
            {
                SpaceVector apart = new SpaceVector(x, y, z) - centers[d];
                SpaceVector seen = apart - (apart.Dot(blindAxis) * blindAxis);
                SpaceVector offset = 1 / double.DegreesToRadians(SpreadDeg(guided[d])) * seen;
                for (int k = 0; k < Widths.Length; k++)
                    AddQuadruple(1 / Widths[k] * offset, features[((i * Features) + (4 * k))..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddInPlane(
        ReadOnlySpan<SourcePoint> points,
        FoundSource source,
        ReadOnlySpan<double> sharpnesses,
        Span<float> allFeatures
    )
    {
        for (int i = 0; i < points.Length; i++)
        {
            SourcePoint point = points[i];
            Span<float> features = allFeatures[(i * Features)..];
            double offsetDeg = Bearing.WrapDeg(point.AngleDeg - source.AngleDeg);
            for (int k = 0; k < Widths.Length; k++)
            {
                double nearness = AddPair(offsetDeg * sharpnesses[k], 1, features[(2 * k)..]);
                if (axis is null)
                    continue;

                double jointOffset =
                    axis.Normalize(point.JointValue(axis.Parameter)) - axis.Normalize(source.JointValue);
                AddPair(jointOffset / (Widths[k] * JointSpread), nearness, features[(2 * (Widths.Length + k))..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double AddPair(double u, double height, Span<float> pair)
    {
        double even = height / (1 + (u * u));
        pair[0] += (float)even;
        pair[1] += (float)(u * even);
        return even;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddQuadruple(SpaceVector u, Span<float> features)
    {
        double even = 1 / (1 + u.Dot(u));
        features[0] += (float)even;
        features[1] += (float)(u.X * even);
        features[2] += (float)(u.Y * even);
        features[3] += (float)(u.Z * even);
    }
}

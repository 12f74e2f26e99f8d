using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Networks;

namespace Cnm.Training.Losses;

/// <summary>
/// Draws the points over which the spectrum and its target are normalised. The paper draws 2,048 uniformly. We
/// draw half of far fewer around the sources, and weigh each by its density, which estimates the same divergence.
/// Here x is the angle and y the range or carrier, and both run from 0 to 1.
/// </summary>
internal sealed class CandidateSampler(ModelInfo info, FieldKind field) : ICandidateSampler
{
    private const int PinnedCandidates = 64;
    private const int JointCandidates = 128;

    // An anchored field is flat away from its anchors, so fewer serve.
    private const int AnchoredCandidates = 48;

    // Steps of this size spread any number of points evenly round a circle.
    private const double GoldenRatio = 0.6180339887498949;

    // The proposals are somewhat wider than the target, whose tails they must cover.
    private const double SpreadPerSeparation = 0.6;
    private const double AnchoredSpreadPerSeparation = 0.3;
    private const double NearFieldWidening = 1.5;
    private const double NarrowRangeSpread = 0.06;
    private const double WideRangeSpread = 0.2;
    private const double NarrowCarrierSpreadPerBin = 0.08;
    private const double WideCarrierSpread = 0.03;

    // Where an array resolves next to nothing, the uniform half of the candidates serves.
    private const double MinCarrier = 0.15;
    private const double MinObliquity = 0.2;

    private readonly bool isAnchoredAlongLine = field == FieldKind.Anchored && info.ScansOneAngle;
    private readonly AngleRange view = info.ScanView;
    private readonly JointAxis? axis = info.Training.AxisOf(info.Joint);

    public int Count { get; } = CountOf(info, field);

    public void Draw(
        ReadOnlySpan<SourcePoint> sources,
        ref RandomStream random,
        Span<SourcePoint> points,
        Span<float> logDensities
    )
    {
        // With a second coordinate, each source has a narrow and a wide proposal.
        int half = Count / 2;
        Span<Proposal> proposals = stackalloc Proposal[axis is null ? sources.Length : 2 * sources.Length];
        for (int k = 0; k < proposals.Length; k++)
        {
            SourcePoint source = sources[k % sources.Length];
            bool isWide = k >= sources.Length;
            int draws = (half + proposals.Length - 1 - k) / proposals.Length;
            proposals[k] = new Proposal(AngleProposal(source), JointProposal(source, isWide), draws);
        }

        double latticeOffset = random.NextDouble();
        for (int i = 0; i < Count; i++)
        {
            double x = (i + random.NextDouble()) / half;
            double y = (latticeOffset + (i * GoldenRatio)) % 1;
            if (i >= half)
            {
                Proposal proposal = proposals[(i - half) % proposals.Length];
                int stratum = (i - half) / proposals.Length;
                x = proposal.Angle.Quantile((stratum + random.NextDouble()) / proposal.Draws);
                if (axis is not null)
                    y = proposal.Joint.Quantile(random.NextDouble());
            }

            points[i] = PointAt(x, y);
            logDensities[i] = MathF.Log((float)DrawsPerVolume(x, y, half, proposals) / Count);
        }

        if (isAnchoredAlongLine)
            SortByAngle(points[..Count], logDensities[..Count]);
    }

    // The ripples' loss compares each candidate with its neighbours.
    private static void SortByAngle(Span<SourcePoint> points, Span<float> logDensities)
    {
        Span<double> angles = stackalloc double[points.Length];
        for (int i = 0; i < points.Length; i++)
            angles[i] = points[i].Angle;

        Span<double> sameAngles = stackalloc double[points.Length];
        angles.CopyTo(sameAngles);
        angles.Sort(points);
        sameAngles.Sort(logDensities);
    }

    private static int CountOf(ModelInfo info, FieldKind field)
    {
        if (info.Joint != JointParameter.None)
            return JointCandidates;
        return field == FieldKind.Anchored ? AnchoredCandidates : PinnedCandidates;
    }

    private double DrawsPerVolume(double x, double y, int uniformDraws, ReadOnlySpan<Proposal> proposals)
    {
        double density = uniformDraws;
        foreach (Proposal proposal in proposals)
        {
            double jointDensity = axis is null ? 1 : proposal.Joint.Density(y);
            density += proposal.Draws * proposal.Angle.Density(x) * jointDensity;
        }

        return density;
    }

    private SourcePoint PointAt(double x, double y)
    {
        double angleDeg = view.MinDeg + (x * view.WidthDeg);
        return axis is null ? SourcePoint.AtDeg(angleDeg) : axis.PointAt(angleDeg, axis.Bounds.At(y));
    }

    // A line resolves less toward its ends, and any array less at a low carrier.
    private TruncatedLogistic AngleProposal(SourcePoint source)
    {
        double resolution = Math.Max(source.Carrier, MinCarrier);
        if (info.Array.IsLinear)
        {
            double obliquity = Math.Abs(Math.Cos(source.Angle - double.DegreesToRadians(info.Array.BroadsideDeg)));
            resolution *= Math.Max(obliquity, MinObliquity);
        }

        double spreadPerSeparation = isAnchoredAlongLine ? AnchoredSpreadPerSeparation : SpreadPerSeparation;
        double spreadDeg = spreadPerSeparation * info.LeastSeparationDeg / resolution;
        if (info.Joint == JointParameter.Range)
            spreadDeg *= NearFieldWidening;

        double center = 0.5 + (Bearing.WrapDeg(source.AngleDeg - view.CenterDeg) / view.WidthDeg);
        return new TruncatedLogistic(center, spreadDeg / view.WidthDeg, view.IsFullCircle);
    }

    private TruncatedLogistic JointProposal(SourcePoint source, bool isWide)
    {
        if (axis is null)
            return default;

        double spread = (axis.Parameter, isWide) switch
        {
            (JointParameter.Carrier, true) => WideCarrierSpread,
            (JointParameter.Carrier, false) => NarrowCarrierSpreadPerBin / info.Training.Snapshots.Middle,
            (_, true) => WideRangeSpread,
            (_, false) => NarrowRangeSpread,
        };
        double center = (axis.Normalize(source.JointValue(axis.Parameter)) + 1) / 2;
        return new TruncatedLogistic(center, spread, isCyclic: false);
    }

    private readonly record struct Proposal(TruncatedLogistic Angle, TruncatedLogistic Joint, int Draws);
}

using Cnm.Geometry;

namespace Cnm.Training.Losses;

/// <summary>
/// Asks for a valley of J at each source, with a ridge between neighbours. Where two sources' errors overlap, the
/// divergence is content with one peak for both, and the last answer then lands anywhere.
/// </summary>
/// <param name="info">The model.</param>
/// <param name="first">Where the valleys begin among a scene's points. The midpoints between them follow.</param>
/// <param name="valleys">The places for valleys.</param>
internal sealed class Ridges(ModelInfo info, int first, int valleys)
{
    private readonly BatchArray shares = new(Math.Max(valleys - 1, 0));

    public int Pairs { get; } = Math.Max(valleys - 1, 0);

    public int Points => valleys + Pairs;

    /// <summary>
    /// The field sees the guide's angles, so it can always put valleys there, however faint the scene.
    /// </summary>
    /// <param name="scene">The scene's place in the batch.</param>
    /// <param name="guided">The guide's sources, sorted by angle.</param>
    /// <param name="points">All of the scene's points.</param>
    public void PlaceBetweenAnchors(int scene, ReadOnlySpan<FoundSource> guided, Span<SourcePoint> points)
    {
        Span<SourcePoint> chain = stackalloc SourcePoint[guided.Length];
        int start = info.FieldOfView.IsFullCircle ? AfterWidestGap(guided) : 0;
        for (int d = 0; d < chain.Length; d++)
            chain[d] = SourcePoint.AtDeg(guided[(start + d) % guided.Length].AngleDeg);

        PlaceBetween(scene, chain, points);
    }

    /// <param name="scene">The scene's place in the batch.</param>
    /// <param name="chain">The valleys, each beside a neighbour.</param>
    /// <param name="points">All of the scene's points.</param>
    public void PlaceBetween(int scene, ReadOnlySpan<SourcePoint> chain, Span<SourcePoint> points)
    {
        for (int d = 0; d < valleys; d++)
            points[first + d] = chain[Math.Min(d, chain.Length - 1)];

        for (int pair = 0; pair < Pairs; pair++)
        {
            points[first + valleys + pair] = Midpoint(points[first + pair], points[first + pair + 1]);
            shares.Of(scene)[pair] = pair < chain.Length - 1 ? 1f / chain.Length : 0;
        }
    }

    /// <summary>ln(1 + J(valley)/J(midpoint)) toward each neighbour, summed over the scenes.</summary>
    /// <param name="logNulls">ln J at all the points.</param>
    public Tensor Loss(Tensor logNulls)
    {
        Tensor atMidpoints = logNulls.narrow(1, first + valleys, Pairs);
        Tensor fromLeft = (logNulls.narrow(1, first, Pairs) - atMidpoints).exp().log1p();
        Tensor fromRight = (logNulls.narrow(1, first + 1, Pairs) - atMidpoints).exp().log1p();
        return (fromLeft.Plus(fromRight) * shares.ToTensor()).sum();
    }

    // A chain round a circle leaves one gap open, and the widest needs its ridge least.
    private static int AfterWidestGap(ReadOnlySpan<FoundSource> sorted)
    {
        int after = 0;
        double widestDeg = sorted[0].AngleDeg + 360 - sorted[^1].AngleDeg;
        for (int d = 1; d < sorted.Length; d++)
        {
            double gapDeg = sorted[d].AngleDeg - sorted[d - 1].AngleDeg;
            if (gapDeg <= widestDeg)
                continue;
            widestDeg = gapDeg;
            after = d;
        }

        return after;
    }

    private SourcePoint Midpoint(SourcePoint left, SourcePoint right)
    {
        if (info.IsOverSphere)
            return SourcePoint.At(Direction.Toward(left.Direction.UnitVector() + right.Direction.UnitVector()));

        double gap = right.Angle - left.Angle;
        if (gap < 0)
            gap += Math.Tau;
        double inverseRange = (left.InverseRange + right.InverseRange) / 2;
        return new SourcePoint(left.Angle + (gap / 2), inverseRange, (left.Carrier + right.Carrier) / 2);
    }
}

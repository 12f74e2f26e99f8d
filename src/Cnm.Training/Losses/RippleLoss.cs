using Cnm.Geometry;

namespace Cnm.Training.Losses;

/// <summary>
/// Asks that J have only one minimum beside each source. The divergence hardly sees a ripple on top of a peak, but both
/// of its minima are deep, and the second takes the place of another source's.
/// </summary>
/// <param name="info">A pinned model in the plane, whose candidates lie along one line.</param>
/// <param name="candidates">How many each scene has. They are sorted by angle.</param>
internal sealed class RippleLoss(ModelInfo info, int candidates)
{
    // In nats. A crest begins to cost a little before it appears.
    private const double Softness = 0.1;

    // Keeps the exponential finite.
    private const double MostSoftnesses = 50;

    // Further from a source, a second minimum is too shallow to matter.
    private const double ReachPerSeparation = 2.5;

    private readonly double reach = double.DegreesToRadians(ReachPerSeparation * info.LeastSeparationDeg);

    // For each candidate that has two neighbours, whether all three belong to one source.
    private readonly BatchArray isInValley = new(candidates - 2);

    public void Set(int index, ReadOnlySpan<SourcePoint> points, ReadOnlySpan<SourcePoint> sources)
    {
        Span<float> flags = isInValley.Of(index);
        for (int i = 0; i < flags.Length; i++)
        {
            int source = Nearest(sources, points[i]);
            bool hasOneSource = source == Nearest(sources, points[i + 2]);
            bool isNear = Apart(points[i + 1], sources[source]) < reach;
            flags[i] = hasOneSource && isNear ? 1 : 0;
        }
    }

    /// <summary>How far candidates stand above both of their neighbours, summed over the scenes.</summary>
    /// <param name="logNulls">ln J at the candidates.</param>
    public Tensor Of(Tensor logNulls)
    {
        int inner = candidates - 2;
        Tensor higherNeighbour = torch.maximum(logNulls.narrow(1, 0, inner), logNulls.narrow(1, 2, inner));
        Tensor crests = (logNulls.narrow(1, 1, inner) - higherNeighbour).Times(1 / Softness);
        Tensor softCrests = crests.Between(-MostSoftnesses, MostSoftnesses).exp().log1p();
        return (softCrests * isInValley.ToTensor()).sum().Times(Softness);
    }

    private static int Nearest(ReadOnlySpan<SourcePoint> sources, SourcePoint point)
    {
        int nearest = 0;
        for (int d = 1; d < sources.Length; d++)
        {
            if (Apart(point, sources[d]) < Apart(point, sources[nearest]))
                nearest = d;
        }

        return nearest;
    }

    private static double Apart(SourcePoint first, SourcePoint second) =>
        Math.Abs(Bearing.Wrap(first.Angle - second.Angle));
}

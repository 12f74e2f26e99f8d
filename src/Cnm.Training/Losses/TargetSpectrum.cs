using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Networks;

namespace Cnm.Training.Losses;

/// <summary>The paper's target, equations (7) and (8): a peak at each source, as wide as the array resolves.</summary>
internal sealed class TargetSpectrum
{
    // A candidate this many nats below the highest gets no weight, which spares the exponential.
    private const double NegligibleNats = 25;

    // An anchored field can follow a narrower target than the paper's. A faint source needs no wider one, since the
    // field learns the target blurred by its own uncertainty. Candidates in two dimensions are too sparse for the
    // narrowest.
    private const double AnchoredShareAlongLine = 0.1;
    private const double AnchoredShareOverSurface = 0.25;

    private readonly double[] logWeights;
    private readonly double epsilon;

    /// <summary>The paper's target falls to 1/e at half the least separation, at broadside.</summary>
    public TargetSpectrum(ModelInfo info, FieldKind field, int candidates)
    {
        logWeights = new double[candidates];
        SensorArray array = info.Array;
        var nominal = new NominalManifold(array);
        var pair = new ComplexMatrix(array.Sensors, 2);
        nominal.Steer(SourcePoint.AtDeg(array.BroadsideDeg), pair[0]);
        nominal.Steer(SourcePoint.AtDeg(array.BroadsideDeg + (info.LeastSeparationDeg / 2)), pair[1]);
        double papersEpsilon = 1 - Overlap(pair[0], pair[1]);
        double anchoredShare = info.ScansOneAngle ? AnchoredShareAlongLine : AnchoredShareOverSurface;
        epsilon = field == FieldKind.Anchored ? anchoredShare * papersEpsilon : papersEpsilon;
    }

    /// <summary>Writes the mean of the sources' targets, as a probability for each candidate.</summary>
    /// <param name="points">The candidates, then the sources.</param>
    /// <param name="steering">Their uncorrected steering vectors.</param>
    /// <param name="logDensities">How densely each candidate's neighbourhood was sampled.</param>
    /// <param name="snapshots">The length of the record.</param>
    /// <param name="target">Receives the probabilities.</param>
    public void Write(
        ReadOnlySpan<SourcePoint> points,
        ComplexMatrix steering,
        ReadOnlySpan<float> logDensities,
        int snapshots,
        Span<float> target
    )
    {
        int candidates = logWeights.Length;
        int sources = points.Length - candidates;
        target.Clear();
        for (int source = candidates; source < points.Length; source++)
        {
            for (int i = 0; i < candidates; i++)
            {
                double dirichlet = Dirichlet(points[i].Carrier - points[source].Carrier, snapshots);
                double likeness = Overlap(steering[i], steering[source]) * dirichlet * dirichlet;
                logWeights[i] = (likeness / epsilon) - logDensities[i];
            }

            AddSoftmax(sources, target);
        }
    }

    private static double Overlap(ComplexColumn a, ComplexColumn b) =>
        a.Dot(b).Power() / (a.NormSquared() * b.NormSquared());

    private static double Dirichlet(double carrierOffset, int snapshots)
    {
        double x = Math.PI * carrierOffset / 2;
        return x == 0 ? 1 : Math.Sin(snapshots * x) / (snapshots * Math.Sin(x));
    }

    private void AddSoftmax(int sources, Span<float> target)
    {
        double highest = logWeights.Max();
        Span<double> weights = logWeights;
        double total = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = logWeights[i] < highest - NegligibleNats ? 0 : Math.Exp(logWeights[i] - highest);
            total += weights[i];
        }

        for (int i = 0; i < weights.Length; i++)
            target[i] += (float)(weights[i] / (total * sources));
    }
}

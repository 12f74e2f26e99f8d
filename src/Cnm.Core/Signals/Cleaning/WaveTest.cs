using System.Numerics.Tensors;
using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Signals.Cleaning;

/// <summary>Whether a vector across the sensors could be a source's steering vector.</summary>
internal sealed class WaveTest(IManifold manifold, DirectionGrid grid)
{
    // An array with errors of 25° RMS still keeps this share of a wave in its best beam.
    private const double LeastShareInBeam = 0.8;

    // The sphere has about this many times as many beams as the circle, and so as many more chances of a match.
    private const double BeamsOfSphere = 4;

    // A random vector leaves less than a share s outside one beam with a probability of s^(M − 1).
    private readonly double leastShare =
        grid is SphereGrid
            ? 1 - ((1 - LeastShareInBeam) * Math.Pow(BeamsOfSphere, -1.0 / (manifold.Array.Sensors - 1)))
            : LeastShareInBeam;

    private readonly QuadraticForm form = new(manifold.Array.Sensors);
    private readonly double[] shares = new double[grid.PaddedCount];

    private IScan Scan => field ??= IScan.Of(manifold, grid);

    /// <summary>The bearing that the vector seems to come from, or null if it is like no wave.</summary>
    public double? BearingOf(ComplexColumn vector)
    {
        form.Reset(0);
        form.Add(1 / vector.NormSquared(), vector);
        Scan.Evaluate(form, shares);
        int best = TensorPrimitives.IndexOfMax<double>(shares.AsSpan(0, grid.Count));
        return shares[best] >= leastShare ? Bearing.WrapDeg(grid.DirectionAt(best).BearingDeg) : null;
    }
}

using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Networks;
using Cnm.Signals;

namespace Cnm.Estimation;

/// <summary>How well plane waves fit a scene, and how far errors move them. It assumes nothing about echoes.</summary>
internal sealed class PlaneWaveFit(IManifold manifold)
{
    // Noise alone leaves some power unexplained. This many times its mean is put down to chance.
    private const double NoiseAllowance = 2;

    // The response is compared across this share of a beam, and not differentiated: at a line's ends its derivative
    // vanishes, though the error stays finite.
    private const double StepInBeamwidths = 0.25;

    // Keeps two sources at one bearing, or a response that does not change, from dividing by zero.
    private const double TinyPower = 1e-12;

    // Distances over a finite step are too rough to tell a larger squared correlation from one.
    private const double MaxSharedChange = 0.95;

    private readonly int sensors = manifold.Array.Sensors;
    private readonly ComplexMatrix basis = new(manifold.Array.Sensors, manifold.Array.Sensors);
    private readonly ComplexMatrix scratch = new(manifold.Array.Sensors, 2);

    /// <summary>The relative error that noise gives a lone source's response, in any one direction.</summary>
    public static double NoiseError(SceneStatistics scene)
    {
        // The eigenvector's error is spread evenly over these real dimensions.
        int dimensions = 2 * (scene.Sensors - 1);
        return Math.Sqrt(SubspaceError.OfWeakest(scene, sources: 1) / dimensions);
    }

    /// <summary>The share of the sources' power that plane waves from their directions leave unexplained.</summary>
    public double Misfit(SceneStatistics scene, ReadOnlySpan<FoundSource> sources)
    {
        double signalPower = 0;
        foreach (double eigenvalue in scene.Eigen.Values.AsSpan(0, sources.Length))
            signalPower += eigenvalue;

        // The covariance's trace is the number of sensors.
        double noisePower = sensors - signalPower;
        double chance = NoiseAllowance * sources.Length * noisePower / scene.Snapshots;
        return Math.Max(signalPower - ExplainedPower(scene, sources) - chance, 0) / signalPower;
    }

    public DegreesPerError DegreesPerErrorAt(Direction direction)
    {
        manifold.Steer(SourcePoint.At(direction), scratch[0]);
        if (manifold is HarmonicManifold)
            return OnSphere(direction);

        double stepDeg = StepInBeamwidths * manifold.Array.BeamwidthDeg;
        double before = DistanceTo(new Direction(direction.BearingDeg - stepDeg));
        double after = DistanceTo(new Direction(direction.BearingDeg + stepDeg));
        return new DegreesPerError(2 * stepDeg / (before + after), Elevation: double.NaN);
    }

    // Where a step to the east changes the response much as one to the north does, each angle is less sure than it
    // would be if the other were known. The distances along the diagonals show how much.
    private DegreesPerError OnSphere(Direction direction)
    {
        double stepDeg = StepInBeamwidths * manifold.Array.BeamwidthOnSphereDeg();
        var plane = new TangentPlane(direction);
        double east = MeanDistance(plane, stepDeg, 0);
        double north = MeanDistance(plane, 0, stepDeg);
        double sideDeg = stepDeg / Math.Sqrt(2);
        double rising = MeanDistance(plane, sideDeg, sideDeg);
        double falling = MeanDistance(plane, sideDeg, -sideDeg);
        double correlation = ((rising * rising) - (falling * falling)) / (2 * east * north);
        double ownShare = Math.Sqrt(1 - Math.Min(correlation * correlation, MaxSharedChange));
        return DegreesPerError.OfArcs(stepDeg / (east * ownShare), stepDeg / (north * ownShare), direction);
    }

    private double MeanDistance(TangentPlane plane, double eastDeg, double northDeg) =>
        (DistanceTo(plane.DirectionAt(eastDeg, northDeg)) + DistanceTo(plane.DirectionAt(-eastDeg, -northDeg))) / 2;

    private double ExplainedPower(SceneStatistics scene, ReadOnlySpan<FoundSource> sources)
    {
        double power = 0;
        for (int d = 0; d < sources.Length; d++)
        {
            ComplexColumn direction = basis[d];
            manifold.Steer(SourcePoint.At(sources[d].Direction), direction);
            for (int earlier = 0; earlier < d; earlier++)
                direction.Add(basis[earlier], -basis[earlier].Dot(direction));
            direction.Set(direction, 1 / Math.Sqrt(direction.NormSquared() + TinyPower));

            scratch[0].SetProduct(scene.Covariance, direction);
            power += direction.Dot(scratch[0]).Real;
        }

        return power;
    }

    // The angle between the response in the first scratch column and that in another direction.
    private double DistanceTo(Direction direction)
    {
        manifold.Steer(SourcePoint.At(direction), scratch[1]);
        double overlap = scratch[0].Dot(scratch[1]).Power() / (scratch[0].NormSquared() * scratch[1].NormSquared());
        return Math.Asin(Math.Sqrt(Math.Clamp(1 - overlap, TinyPower, 1)));
    }
}

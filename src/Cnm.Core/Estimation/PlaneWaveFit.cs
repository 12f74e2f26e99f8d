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

    private readonly int sensors = manifold.Array.Sensors;
    private readonly ComplexMatrix basis = new(manifold.Array.Sensors, manifold.Array.Sensors);
    private readonly ComplexMatrix scratch = new(manifold.Array.Sensors, 2);

    /// <summary>The share of the sources' power that plane waves from their bearings leave unexplained.</summary>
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

    /// <summary>How far a bearing moves for a relative error of one in the direction in which it moves most.</summary>
    public double DegreesPerError(double angleDeg)
    {
        double stepDeg = StepInBeamwidths * manifold.Array.BeamwidthDeg;
        manifold.Steer(SourcePoint.AtDeg(angleDeg), scratch[0]);
        double distance = (DistanceTo(angleDeg - stepDeg) + DistanceTo(angleDeg + stepDeg)) / 2;
        return stepDeg / distance;
    }

    /// <summary>The standard error that noise gives a lone source.</summary>
    public double NoiseStdDeg(SceneStatistics scene, double degreesPerError)
    {
        // The eigenvector's error is spread evenly over these real dimensions, and one of them moves the bearing.
        int dimensions = 2 * (sensors - 1);
        return degreesPerError * Math.Sqrt(SubspaceError.OfWeakest(scene, sources: 1) / dimensions);
    }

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

    // The angle between the response in the first scratch column and that at another bearing.
    private double DistanceTo(double angleDeg)
    {
        manifold.Steer(SourcePoint.AtDeg(angleDeg), scratch[1]);
        double overlap = scratch[0].Dot(scratch[1]).Power() / (scratch[0].NormSquared() * scratch[1].NormSquared());
        return Math.Asin(Math.Sqrt(Math.Clamp(1 - overlap, TinyPower, 1)));
    }
}

using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Simulation;
using MathNet.Numerics.LinearAlgebra;
using Column = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace Cnm.Scoring;

/// <summary>A scene in the coordinates that make its noise white and of unit power: R = A·P·Aᴴ + I.</summary>
internal sealed class WhitenedScene(SceneTruth truth)
{
    // In radians. It balances the central difference's own error against rounding.
    private const double AngleStep = 1e-6;

    private readonly int sensors = truth.Array.Sensors;
    private readonly ComplexMatrix scratch = new(truth.Array.Sensors, 2);

    public SceneTruth Truth => truth;

    /// <summary>A, with a column for each source.</summary>
    public Matrix<Complex> Steering { get; private set; } = CreateMatrix.Dense<Complex>(0, 0);

    /// <summary>
    /// D, the derivative of each column of A by its source's bearing. Over the sphere it has twice the columns: first
    /// those for a level step, then those for a step up. Both are angles on the sphere, so a pole is no special place.
    /// </summary>
    public Matrix<Complex> Slopes { get; private set; } = CreateMatrix.Dense<Complex>(0, 0);

    /// <summary>P, the covariance of the sources.</summary>
    public Matrix<Complex> Powers { get; private set; } = CreateMatrix.Dense<Complex>(0, 0);

    /// <summary>Takes up the scene that was drawn last.</summary>
    public void Update()
    {
        int count = truth.SourceCount;
        bool isOverSphere = truth.Conditions.Elevation is not null;
        Steering = CreateMatrix.Dense<Complex>(sensors, count);
        Slopes = CreateMatrix.Dense<Complex>(sensors, isOverSphere ? 2 * count : count);
        Powers = CreateMatrix.Dense<Complex>(count, count);
        for (int d = 0; d < count; d++)
        {
            Differentiate(d, Sideways, slopeColumn: d);
            if (isOverSphere)
                Differentiate(d, Upward, slopeColumn: count + d);

            for (int e = 0; e < count; e++)
            {
                double correlation = d == e ? 1 : truth.Correlation;
                Powers[d, e] = truth.Amplitudes[d] * Complex.Conjugate(truth.Amplitudes[e]) * correlation;
            }
        }
    }

    /// <summary>A vector of the recorded channels in these coordinates.</summary>
    public Column Whitened(ComplexColumn recorded)
    {
        scratch[0].Set(recorded);
        Whiten(scratch[0]);
        return CreateVector.Dense(sensors, m => scratch[m, 0]);
    }

    /// <summary>A source after a step along the great circle that is level where it stands.</summary>
    private static SourcePoint Sideways(SourcePoint source, double step)
    {
        if (source.Elevation == 0)
            return source with { Angle = source.Angle + step };

        double ahead = Math.Cos(source.Elevation) * Math.Cos(step);
        double up = Math.Sin(source.Elevation) * Math.Cos(step);
        double aside = Math.Sin(step);
        return source with
        {
            Angle = source.Angle + Math.Atan2(aside, ahead),
            Elevation = Math.Atan2(up, double.Hypot(aside, ahead)),
        };
    }

    private static SourcePoint Upward(SourcePoint source, double step) =>
        source with
        {
            Elevation = source.Elevation + step,
        };

    /// <summary>Takes a source's response and one of its slopes from a step to either side.</summary>
    private void Differentiate(int d, Func<SourcePoint, double, SourcePoint> move, int slopeColumn)
    {
        ComplexColumn below = scratch[0];
        ComplexColumn above = scratch[1];
        truth.SteerSource(d, move(truth.Sources[d], -AngleStep), below);
        truth.SteerSource(d, move(truth.Sources[d], AngleStep), above);
        Whiten(below);
        Whiten(above);
        for (int m = 0; m < sensors; m++)
        {
            Steering[m, d] = (above[m] + below[m]) / 2;
            Slopes[m, slopeColumn] = (above[m] - below[m]) / (2 * AngleStep);
        }
    }

    private void Whiten(ComplexColumn recorded)
    {
        for (int m = 0; m < sensors; m++)
            recorded[m] /= truth.Receivers.NoiseScale(m);
        truth.Noise.Whiten(recorded);
    }
}

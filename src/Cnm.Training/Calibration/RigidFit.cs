using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Training.Calibration;

/// <summary>
/// The corrections that a few bearings can determine: the nominal array scaled and turned, with one gain for each
/// channel. They hold at every bearing, measured or not.
/// </summary>
internal sealed class RigidFit(SensorArray array, Sighting[] sightings)
{
    // The search starts from a grid. Spacings are seldom wrong by more than this, and sources seldom steeper than 65°.
    private const double MinScale = 0.4;
    private const double MaxScale = 1.6;
    private const double ScaleStep = 0.1;
    private const double TurnStepDeg = 15;

    // It then halves its steps this often, to a hundredth of a degree.
    private const int Halvings = 11;

    private readonly int sensors = array.Sensors;
    private readonly SensorPosition[] positions = FromCentroid(array.Positions);
    private readonly ConstantGains gains = new(sightings);

    public CalibratedManifold Fit(bool fitsGains, bool fitsGeometry)
    {
        // Turning a line is almost a slope of phase along it, which its gains already hold.
        bool fitsTurn = !(fitsGains && array.IsLinear);
        double[] weights = Array.ConvertAll(sightings, sighting => sighting.Weight);
        Trial best = Try(Pose.Nominal, fitsGains, weights);
        if (fitsGeometry)
            best = Starts().Select(pose => Try(pose, fitsGains, weights)).Prepend(best).MinBy(trial => trial.Fit.Cost)!;

        for (int round = 0; round <= ConstantGains.Reweightings; round++)
        {
            if (round > 0)
                weights = Sighting.RobustWeights(sightings, best.Fit.Misfits, ConstantGains.OutlierRatio);
            best = Try(best.Pose, fitsGains, weights);
            if (fitsGeometry)
                best = Descend(best, fitsTurn, pose => Try(pose, fitsGains, weights));
        }

        return SplineManifolds.Following(array, (m, angleDeg) => best.Fit.Gains[m] * Warp(best.Pose, m, angleDeg));
    }

    private static SensorPosition[] FromCentroid(IReadOnlyList<SensorPosition> positions)
    {
        double x = positions.Average(position => position.X);
        double y = positions.Average(position => position.Y);
        return [.. positions.Select(position => new SensorPosition(position.X - x, position.Y - y))];
    }

    // A compass search.
    private static Trial Descend(Trial start, bool fitsTurn, Func<Pose, Trial> attempt)
    {
        Trial best = start;
        int halvings = 1;
        while (halvings <= Halvings)
        {
            Trial next = best
                .Pose.Neighbours(Math.ScaleB(1, -halvings), fitsTurn)
                .Select(attempt)
                .MinBy(trial => trial.Fit.Cost)!;
            if (next.Fit.Cost < best.Fit.Cost)
                best = next;
            else
                halvings++;
        }

        return best;
    }

    // A negative scale is a line whose channels run the other way, or data in the opposite sign convention.
    private IEnumerable<Pose> Starts()
    {
        int scales = (int)Math.Round((MaxScale - MinScale) / ScaleStep) + 1;
        for (int i = 0; i < scales; i++)
        {
            double scale = MinScale + (i * ScaleStep);
            if (array.IsLinear)
            {
                yield return new Pose(scale, TurnDeg: 0);
                yield return new Pose(-scale, TurnDeg: 0);
                continue;
            }

            for (double turnDeg = -180; turnDeg < 180; turnDeg += TurnStepDeg)
                yield return new Pose(scale, turnDeg);
        }
    }

    private Trial Try(Pose pose, bool fitsGains, double[] weights)
    {
        var warps = new ComplexMatrix(sensors, sightings.Length);
        for (int i = 0; i < sightings.Length; i++)
        {
            for (int m = 0; m < sensors; m++)
                warps[m, i] = Warp(pose, m, sightings[i].AngleDeg);
        }

        return new Trial(pose, gains.Fit(warps, fitsGains, weights));
    }

    // A sensor's response in a pose, over its nominal response.
    private Complex Warp(Pose pose, int sensor, double angleDeg)
    {
        double posed = pose.Scale * PathWavelengths(sensor, angleDeg + pose.TurnDeg);
        return ComplexMath.Phasor(Math.Tau * (posed - PathWavelengths(sensor, angleDeg)));
    }

    private double PathWavelengths(int sensor, double angleDeg)
    {
        (double sin, double cos) = double.SinCosPi(angleDeg / 180);
        return (positions[sensor].X * sin) + (positions[sensor].Y * cos);
    }

    private readonly record struct Pose(double Scale, double TurnDeg)
    {
        public static Pose Nominal => new(Scale: 1, TurnDeg: 0);

        /// <summary>
        /// The poses that lie some share of the grid's step away, within the scales that are believed.
        /// </summary>
        public IEnumerable<Pose> Neighbours(double share, bool fitsTurn)
        {
            foreach (double change in new[] { share, -share })
            {
                double size = Math.Clamp(Math.Abs(Scale) + (change * ScaleStep), MinScale, MaxScale);
                yield return this with
                {
                    Scale = Math.CopySign(size, Scale),
                };
                if (fitsTurn)
                    yield return this with
                    {
                        TurnDeg = TurnDeg + (change * TurnStepDeg),
                    };
            }
        }
    }

    private sealed record Trial(Pose Pose, GainFit Fit);
}

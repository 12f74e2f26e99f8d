using Cnm.Geometry;

namespace Cnm.Tracking;

/// <summary>
/// The state of a Kalman filter for an angle that changes at a nearly constant rate. Time is counted in windows.
/// </summary>
/// <param name="AngleDeg">The angle, which is not wrapped.</param>
/// <param name="Rate">Its change in one window.</param>
/// <param name="AngleVariance">The angle's variance.</param>
/// <param name="Covariance">The covariance of angle and rate.</param>
/// <param name="RateVariance">The rate's variance.</param>
internal readonly record struct SteadyMotion(
    double AngleDeg,
    double Rate,
    double AngleVariance,
    double Covariance,
    double RateVariance
)
{
    /// <summary>The one state that has the mean and the covariance of several. The weights sum to one.</summary>
    public static SteadyMotion Mix(ReadOnlySpan<SteadyMotion> parts, ReadOnlySpan<double> weights)
    {
        double angleDeg = 0;
        double rate = 0;
        for (int i = 0; i < parts.Length; i++)
        {
            angleDeg += weights[i] * parts[i].AngleDeg;
            rate += weights[i] * parts[i].Rate;
        }

        double angleVariance = 0;
        double covariance = 0;
        double rateVariance = 0;
        for (int i = 0; i < parts.Length; i++)
        {
            double angleOffset = parts[i].AngleDeg - angleDeg;
            double rateOffset = parts[i].Rate - rate;
            angleVariance += weights[i] * (parts[i].AngleVariance + (angleOffset * angleOffset));
            covariance += weights[i] * (parts[i].Covariance + (angleOffset * rateOffset));
            rateVariance += weights[i] * (parts[i].RateVariance + (rateOffset * rateOffset));
        }

        return new SteadyMotion(angleDeg, rate, angleVariance, covariance, rateVariance);
    }

    /// <summary>The state some windows later, under white acceleration.</summary>
    /// <param name="windows">How much later.</param>
    /// <param name="agility">The standard deviation of the rate's change in one window.</param>
    public SteadyMotion Predicted(double windows, double agility)
    {
        double addedRateVariance = agility * agility * windows;
        double carried = (2 * Covariance) + (windows * RateVariance);
        return new SteadyMotion(
            AngleDeg + (windows * Rate),
            Rate,
            AngleVariance + (windows * carried) + (addedRateVariance * windows * windows / 3),
            Covariance + (windows * RateVariance) + (addedRateVariance * windows / 2),
            RateVariance + addedRateVariance
        );
    }

    public SteadyMotion Updated(double measuredDeg, double variance)
    {
        double innovationDeg = Bearing.WrapDeg(measuredDeg - AngleDeg);
        double angleGain = AngleVariance / (AngleVariance + variance);
        double rateGain = Covariance / (AngleVariance + variance);
        return new SteadyMotion(
            AngleDeg + (angleGain * innovationDeg),
            Rate + (rateGain * innovationDeg),
            angleGain * variance,
            rateGain * variance,
            RateVariance - (rateGain * Covariance)
        );
    }

    /// <summary>The log of a measurement's probability density, per degree.</summary>
    public double LogDensity(double measuredDeg, double variance)
    {
        double innovationDeg = Bearing.WrapDeg(measuredDeg - AngleDeg);
        double total = AngleVariance + variance;
        return -((innovationDeg * innovationDeg / total) + Math.Log(Math.Tau * total)) / 2;
    }
}

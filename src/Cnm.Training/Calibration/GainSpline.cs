using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Training.Calibration;

/// <summary>
/// Sensor gains c(θ) that minimise Σ J + λ·‖c″‖² over some sightings. J ignores a common factor at each angle, so each
/// pass pins that factor to the last pass's gains, starting from the best gains that do not depend on the angle.
/// </summary>
internal sealed class GainSpline
{
    // A stiff spline misses real detail by several times the median, so only far worse sightings are discounted.
    private const double OutlierRatio = 20;

    // Keeps the system definite where no sighting lies.
    private const double Ridge = 1e-9;

    private static readonly double[] SecondDifference = [1, -2, 1];

    private readonly SensorArray array;
    private readonly AngleSpline spline;
    private readonly Sighting[] sightings;
    private readonly int sensors;
    private readonly ComplexMatrix lastGains;
    private CalibratedManifold last;

    public GainSpline(SensorArray array, AngleRange range, Sighting[] sightings)
    {
        this.array = array;
        this.sightings = sightings;
        sensors = array.Sensors;
        spline = SplineManifolds.SplineOver(range, array);
        lastGains = new ComplexMatrix(sensors, sightings.Length);

        var sum = new ComplexMatrix(sensors, sensors);
        foreach (Sighting sighting in sightings)
        {
            for (int m = 0; m < sensors; m++)
                sum[m].Add(sighting.Form[m], sighting.Weight / sightings.Length);
        }

        var eigen = new HermitianEigen(sensors);
        eigen.Decompose(sum);
        last = SplineManifolds.Of(array, spline, (m, _) => eigen.Vectors[m, sensors - 1]);
    }

    /// <summary>Takes one pass.</summary>
    public CalibratedManifold Refit(double stiffness)
    {
        var misfits = new double[sightings.Length];
        for (int i = 0; i < sightings.Length; i++)
        {
            ComplexColumn gains = lastGains[i];
            last.Gains(sightings[i].Label, gains);
            gains.Set(gains, 1 / Math.Sqrt(gains.NormSquared()));
            misfits[i] = sightings[i].Misfit(gains);
        }

        int unknowns = spline.Knots * sensors;
        var system = new ProfileMatrix([.. Enumerable.Range(0, unknowns).Select(FirstColumn)]);
        var values = new Complex[unknowns];
        double[] weights = Sighting.RobustWeights(sightings, misfits, OutlierRatio);
        for (int i = 0; i < sightings.Length; i++)
            AddSighting(sightings[i], lastGains[i], weights[i], system, values);
        AddCurvature(stiffness * weights.Sum() / spline.Knots, system);

        system.Solve(values);
        last = SplineManifolds.Of(array, spline, (m, knot) => values[Unknown(knot, m)]);
        return last;
    }

    private int Unknown(int knot, int sensor) => (knot % spline.Knots * sensors) + sensor;

    // A knot meets only its neighbours, and on a circle the last knots neighbour the first.
    private int FirstColumn(int row)
    {
        int knot = row / sensors;
        bool wrapsRound = spline.Range.IsFullCircle && knot > spline.Knots - AngleSpline.Support;
        int firstKnot = wrapsRound ? 0 : Math.Max(knot - AngleSpline.Support + 1, 0);
        return Unknown(firstKnot, 0);
    }

    // Adds weight·(cᴴ·Form·c + |rᴴc − 1|²), where r is the last pass's unit gains.
    private void AddSighting(Sighting sighting, ComplexColumn r, double weight, ProfileMatrix system, Complex[] values)
    {
        Span<int> knots = stackalloc int[AngleSpline.Support];
        Span<double> basis = stackalloc double[AngleSpline.Support];
        spline.Basis(sighting.AngleDeg, knots, basis);
        for (int m = 0; m < sensors; m++)
        {
            for (int a = 0; a < knots.Length; a++)
                values[Unknown(knots[a], m)] += weight * basis[a] * r[m];

            for (int n = 0; n < sensors; n++)
            {
                Complex entry = weight * (sighting.Form[m, n] + (r[m] * Complex.Conjugate(r[n])));
                for (int a = 0; a < knots.Length; a++)
                {
                    for (int b = 0; b < knots.Length; b++)
                        system.Add(Unknown(knots[a], m), Unknown(knots[b], n), basis[a] * basis[b] * entry);
                }
            }
        }
    }

    private void AddCurvature(double weight, ProfileMatrix system)
    {
        int differences = spline.Range.IsFullCircle ? spline.Knots : spline.Knots - 2;
        for (int knot = 0; knot < differences; knot++)
        {
            for (int a = 0; a < SecondDifference.Length; a++)
            {
                for (int b = 0; b < SecondDifference.Length; b++)
                {
                    double entry = (weight * SecondDifference[a] * SecondDifference[b]) + (a == b ? Ridge : 0);
                    for (int m = 0; m < sensors; m++)
                        system.Add(Unknown(knot + a, m), Unknown(knot + b, m), entry);
                }
            }
        }
    }
}

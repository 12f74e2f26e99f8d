using System.Numerics.Tensors;
using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Signals;

namespace Cnm.Estimation;

/// <summary>
/// A beamformer for one source among echoes, over the sphere. Echoes come from all round, so they are not white, and
/// they pull a plain beam toward where the array gathers most of them: for a flat array, upward. This one whitens by
/// the echoes that the labelled captures held. It gives the mean of the posterior, since near a flat array's horizon
/// the beam is far from symmetric.
/// </summary>
internal sealed class EchoBeamformer : IDirectionFinder
{
    // The sum over the posterior takes this many points across a beam, as far as a table of this size allows.
    private const double PointsPerBeamwidth = 20;
    private const double MaxPoints = 20_000;

    // With this temperature for a step of one beam, the posterior is wider than the step, so that its sum is exact.
    private const double ResolvedTemperature = 2.4;

    // A source is this improbable once it lies so far beyond the elevations at which the labels lead one to expect it.
    private const double UnexpectedLogOdds = -5;
    private const double FarOutsideDeg = 5;

    // A point this many nats below the best adds nothing to the mean.
    private const double NegligibleNats = 12;

    private readonly int sensors;
    private readonly ComplexMatrix whitener;
    private readonly SphereGrid grid;
    private readonly TableScan scan;
    private readonly QuadraticForm form;
    private readonly ComplexMatrix scratch;
    private readonly SpaceVector[] directions;
    private readonly double[] logPriors;
    private readonly double[] values;
    private readonly List<(SpaceVector Direction, double Weight)> lobe;
    private readonly double leastTemperature;
    private readonly double cosineOfBeam;

    /// <param name="manifold">The array's response.</param>
    /// <param name="echoes">The echoes' covariance, which must be positive definite.</param>
    /// <param name="sky">Where a source may be put.</param>
    /// <param name="expectedDeg">The elevations at which sources are expected.</param>
    public EchoBeamformer(IManifold manifold, ComplexMatrix echoes, Sky sky, Interval expectedDeg)
    {
        sensors = manifold.Array.Sensors;
        whitener = WhitenerOf(echoes);
        double beamwidthDeg = manifold.Array.BeamwidthOnSphereDeg();
        double affordableStepDeg = double.RadiansToDegrees(Math.Sqrt(4 * Math.PI / MaxPoints));
        grid = SphereGrid.Of(sky, Math.Max(beamwidthDeg / PointsPerBeamwidth, affordableStepDeg));
        leastTemperature = ResolvedTemperature * Math.Pow(grid.StepDeg / beamwidthDeg, 2);
        cosineOfBeam = double.CosPi(beamwidthDeg / 180);

        Direction[] points = [.. Enumerable.Range(0, grid.Count).Select(grid.DirectionAt)];
        directions = Array.ConvertAll(points, point => point.UnitVector());
        logPriors = Array.ConvertAll(points, point => LogPriorAt(point.ElevationDeg, expectedDeg));
        scan = new TableScan(new Whitened(manifold, whitener), grid);
        form = new QuadraticForm(sensors);
        scratch = new ComplexMatrix(sensors, 1);
        values = new double[grid.PaddedCount];
        lobe = new List<(SpaceVector, double)>(grid.Count);
    }

    /// <summary>
    /// How far errors move the last answer, from the spread of its posterior. The slope of the response at the answer
    /// would miss that a source which is pulled up from the horizon looks surer than it is.
    /// </summary>
    public DegreesPerError Sensitivity { get; private set; }

    public DoaWarnings Find(Observation scene, Span<FoundSource> found)
    {
        Span<double> logPosteriors = values.AsSpan(0, grid.Count);
        WriteExplainedShares(scene.Statistics.Eigen);

        // However long the record, its echoes are one draw of 2M real numbers, which share what is left unexplained.
        double unexplained = 1 - TensorPrimitives.Max<double>(logPosteriors);
        double temperature = Math.Max(unexplained / (2 * sensors), leastTemperature);
        TensorPrimitives.MultiplyAdd(logPosteriors, 1 / temperature, logPriors, logPosteriors);

        int best = TensorPrimitives.IndexOfMax<double>(logPosteriors);
        Direction mean = grid.Clamp(WeighLobe(best, logPosteriors));
        found[0] = FoundSource.At(mean);

        // An error e lowers the explained share by e², so the posterior spreads over errors of this size.
        Sensitivity = SpreadAround(mean, perError: 1 / Math.Sqrt(temperature / 2));
        return grid.IsAtEdge(grid.DirectionAt(best)) ? DoaWarnings.EdgeOfScan : DoaWarnings.None;
    }

    private static ComplexMatrix WhitenerOf(ComplexMatrix covariance)
    {
        var lower = new ComplexMatrix(covariance.Rows, covariance.Rows);
        var inverse = new ComplexMatrix(covariance.Rows, covariance.Rows);
        lower.Set(covariance);
        Cholesky.Factor(lower, covariance.Rows);
        Cholesky.Invert(lower, inverse);
        return inverse;
    }

    private static double LogPriorAt(double elevationDeg, Interval expectedDeg)
    {
        double outsideDeg = Math.Max(expectedDeg.Min - elevationDeg, elevationDeg - expectedDeg.Max);
        return UnexpectedLogOdds * Math.Clamp(outsideDeg / FarOutsideDeg, 0, 1);
    }

    // The share of the whitened power that a source at each point would explain.
    private void WriteExplainedShares(HermitianEigen eigen)
    {
        form.Reset(0);
        double power = 0;
        for (int k = 0; k < sensors; k++)
        {
            scratch[0].SetProduct(whitener, eigen.Vectors[k]);
            form.Add(eigen.Values[k], scratch[0]);
            power += eigen.Values[k] * scratch[0].NormSquared();
        }

        scan.Evaluate(form, values);
        TensorPrimitives.Divide(values, power, values);
    }

    // Keeps the points of the best one's lobe, and returns their mean. A mean with a rival lobe would be neither.
    private Direction WeighLobe(int best, ReadOnlySpan<double> logPosteriors)
    {
        lobe.Clear();
        SpaceVector sum = default;
        for (int i = 0; i < logPosteriors.Length; i++)
        {
            double logWeight = logPosteriors[i] - logPosteriors[best];
            if (logWeight < -NegligibleNats || directions[i].Dot(directions[best]) < cosineOfBeam)
                continue;

            double weight = Math.Exp(logWeight);
            lobe.Add((directions[i], weight));
            sum += weight * directions[i];
        }

        return Direction.Toward(sum);
    }

    private DegreesPerError SpreadAround(Direction mean, double perError)
    {
        SpaceVector east = new Direction(mean.BearingDeg + 90).UnitVector();
        SpaceVector north = east.Cross(mean.UnitVector());
        double total = 0;
        double eastSquares = 0;
        double northSquares = 0;
        foreach ((SpaceVector direction, double weight) in lobe)
        {
            total += weight;
            eastSquares += weight * Math.Pow(direction.Dot(east), 2);
            northSquares += weight * Math.Pow(direction.Dot(north), 2);
        }

        double eastDeg = double.RadiansToDegrees(Math.Sqrt(eastSquares / total));
        double northDeg = double.RadiansToDegrees(Math.Sqrt(northSquares / total));
        return DegreesPerError.OfArcs(perError * eastDeg, perError * northDeg, mean);
    }

    private sealed class Whitened(IManifold manifold, ComplexMatrix whitener) : IManifold
    {
        private readonly ComplexMatrix plain = new(manifold.Array.Sensors, 1);

        public SensorArray Array => manifold.Array;

        public void Steer(SourcePoint source, ComplexColumn response)
        {
            manifold.Steer(source, plain[0]);
            response.SetProduct(whitener, plain[0]);
        }
    }
}

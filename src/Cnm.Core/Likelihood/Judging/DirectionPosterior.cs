using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Likelihood.Search;

namespace Cnm.Likelihood.Judging;

/// <summary>
/// The posterior of one source's direction over the whole scan, with all else as it was fitted. The curvature at a fit
/// knows only its own peak, and beside a faint source noise raises others almost as high.
/// </summary>
internal sealed class DirectionPosterior(IManifold manifold, Expectations expectations, DirectionGrid grid)
{
    // Within this many standard errors, the fit's own error bar describes the posterior.
    private const double OwnPeakStds = 3;

    private readonly int sensors = manifold.Array.Sensors;
    private readonly IScan scan = IScan.Of(manifold, grid);
    private readonly QuadraticForm form = new(manifold.Array.Sensors);
    private readonly ComplexMatrix whitenerTransposed = new(manifold.Array.Sensors, manifold.Array.Sensors);
    private readonly ComplexMatrix scratch = new(manifold.Array.Sensors, 2);
    private readonly double[] logPrior = Array.ConvertAll(grid.Points(), point =>
        expectations.LogOddsAt(point.AngleDeg)
    );
    private readonly double[] expectedPower = new double[grid.PaddedCount];
    private readonly double[] weights = new double[grid.PaddedCount];
    private readonly double[] distancesDeg = new double[grid.Count];
    private readonly int[] byDistance = new int[grid.Count];

    /// <summary>Widens the error bars of an answer, so that two of them hold each source's posterior.</summary>
    public void Widen(SceneFitter fitter, SceneFit best, Span<FoundSource> found)
    {
        Span<FoundSource> moved = stackalloc FoundSource[found.Length];
        for (int source = 0; source < found.Length; source++)
        {
            if (FarthestDirection(fitter, best, source) is not { } direction)
                continue;

            // A source that passes its neighbours takes their places in the order, so their error bars widen too.
            best.Sources.CopyTo(moved);
            moved[source] = FoundSource.At(direction);
            FoundSource.Align(moved, found);
            for (int d = 0; d < found.Length; d++)
                found[d] = found[d].Reaching(moved[d]);
        }
    }

    // The direction beyond whose distance only a Gaussian's tail is left. Null if that lies within the fit's own peak.
    private Direction? FarthestDirection(SceneFitter fitter, SceneFit best, int source)
    {
        fitter.Model.Predict(best.Parameters, silentSource: source);
        if (double.IsNaN(fitter.Scoring.Whitening.Compare(fitter.Covariance)))
            return null;

        FoundSource fitted = best.Sources[source];
        double heightAtFit = Weigh(fitter, source, fitted);
        double ownPeakDeg = Math.Max(OwnPeakStds * fitted.ArcStdDeg, grid.StepDeg);
        double near = 0;
        double far = 0;
        for (int i = 0; i < grid.Count; i++)
        {
            byDistance[i] = i;
            distancesDeg[i] = grid.DirectionAt(i).AngleToDeg(fitted.Direction);
            if (distancesDeg[i] < ownPeakDeg)
                near += weights[i];
            else
                far += weights[i];
        }

        // A peak can be narrower than the grid's step.
        double ownPeak = heightAtFit * StepsAcross(fitted.SidewaysStdDeg);
        if (grid is SphereGrid)
            ownPeak *= StepsAcross(fitted.ElevationStdDeg);
        double allowed = Posterior.BeyondTwoStds * (far + Math.Max(near, ownPeak));
        if (!(far > allowed))
            return null;

        Array.Sort(distancesDeg, byDistance);
        int rank = grid.Count - 1;
        for (double beyond = weights[byDistance[rank]]; beyond <= allowed; beyond += weights[byDistance[rank]])
            rank--;
        return grid.DirectionAt(byDistance[rank]);
    }

    private double StepsAcross(double stdDeg) => Math.Sqrt(Math.Tau) * Math.Min(stdDeg / grid.StepDeg, 1);

    // Writes the posterior at each grid point, and returns it at the fit, with the source's power and the scene's scale
    // at their best. With R the covariance of all else, it depends only on the ratio aᴴR⁻¹R̂R⁻¹a / aᴴR⁻¹a.
    private double Weigh(SceneFitter fitter, int source, FoundSource fitted)
    {
        Whitening whitening = fitter.Scoring.Whitening;
        double trace = 0;
        form.Reset(0);
        for (int m = 0; m < sensors; m++)
        {
            for (int k = 0; k < sensors; k++)
                whitenerTransposed[k, m] = Complex.Conjugate(whitening.Whitener[m, k]);
            form.Add(1, whitenerTransposed[m]);
            trace += whitening.Whitened[m, m].Real;
        }

        scan.Evaluate(form, expectedPower);

        HermitianEigen eigen = fitter.Scene.Eigen;
        form.Reset(0);
        for (int k = 0; k < sensors; k++)
        {
            scratch[0].SetProduct(whitening.Whitener, eigen.Vectors[k]);
            scratch[1].SetProduct(whitenerTransposed, scratch[0]);
            form.Add(eigen.Values[k], scratch[1]);
        }

        scan.Evaluate(form, weights);

        scratch[0].SetProduct(whitening.Whitener, fitter.Model.Steering[source]);
        scratch[1].SetProduct(whitening.Whitened, scratch[0]);
        double ratioAtFit = scratch[0].Dot(scratch[1]).Real / scratch[0].NormSquared();
        double atFit = LogLikelihood(ratioAtFit, trace, fitter.Snapshots) + expectations.LogOddsAt(fitted.AngleDeg);
        double highest = atFit;
        for (int i = 0; i < grid.Count; i++)
        {
            weights[i] = LogLikelihood(weights[i] / expectedPower[i], trace, fitter.Snapshots) + logPrior[i];
            highest = Math.Max(highest, weights[i]);
        }

        for (int i = 0; i < grid.Count; i++)
            weights[i] = Math.Exp(weights[i] - highest);
        return Math.Exp(atFit - highest);
    }

    private double LogLikelihood(double ratio, double trace, double snapshots)
    {
        // A source cannot have less than no power, nor all of it.
        double mean = trace / sensors;
        ratio = ratio > mean ? Math.Min(ratio, Math.BitDecrement(trace)) : mean;
        return -snapshots * (Math.Log(ratio) + ((sensors - 1) * Math.Log(trace - ratio)));
    }
}

using Cnm.Geometry;
using Cnm.Likelihood.Search;
using MathNet.Numerics;

namespace Cnm.Likelihood.Judging;

/// <summary>The fits of one scene, weighed by their evidence, as a mixture of Gaussians in each angle.</summary>
internal sealed class Posterior
{
    /// <summary>The share of a Gaussian that lies beyond two standard deviations.</summary>
    public const double BeyondTwoStds = 0.04551;

    // Another mode widens the error bar, but halfway to it lies no source. So the mean takes only fits this near.
    private const double SameModeStds = 3;
    private const int Bisections = 8;
    private const double LeastStdDeg = 1e-12;

    private readonly List<double> weights = [];

    // For each fit, its sources in the order of the answer's.
    private readonly List<FoundSource> paired = [];

    /// <summary>Writes the mean and the standard deviation of each source, sorted by angle.</summary>
    public void Average(FitPool pool, Span<FoundSource> found)
    {
        pool.Best!.Sources.CopyTo(found);
        Weigh(pool, found, withoutHandicapsOf: null);
        for (int d = 0; d < found.Length; d++)
        {
            found[d] = Average(found, d, Coordinate.Bearing) with { JointValue = MeanJointValue(found.Length, d) };
            if (HasElevation(found[d]))
                found[d] = Average(found, d, Coordinate.Elevation);
        }

        FoundSource.Sort(found);
    }

    /// <summary>
    /// Widens the error bars of an answer until two of them leave no more of the mixture outside than they would of
    /// a Gaussian. A standard deviation alone hardly notices a distant rival with a tenth of the weight.
    /// </summary>
    public void CoverRivals(FitPool pool, HypothesisSpace space, Span<FoundSource> found)
    {
        Weigh(pool, found, withoutHandicapsOf: space);
        for (int d = 0; d < found.Length; d++)
        {
            Cover(found, d, Coordinate.Bearing);
            if (HasElevation(found[d]))
                Cover(found, d, Coordinate.Elevation);
        }
    }

    /// <summary>Each fit's share of the evidence.</summary>
    public static double ProbabilityOf(FitPool pool, SceneFit fit)
    {
        double total = 0;
        foreach (SceneFit other in pool.Fits)
            total += Math.Exp(other.LogEvidence - pool.BestEvidence);
        return Math.Exp(fit.LogEvidence - pool.BestEvidence) / total;
    }

    private static double Beyond(double deviations) => SpecialFunctions.Erfc(deviations / Constants.Sqrt2) / 2;

    private static bool HasElevation(FoundSource source) => !double.IsNaN(source.ElevationStdDeg);

    // A fit in the plane is sure of its elevation.
    private static double StdDegOf(FoundSource source, Coordinate coordinate) =>
        double.MaxNumber(source.StdDegOf(coordinate), LeastStdDeg);

    private FoundSource Average(ReadOnlySpan<FoundSource> found, int source, Coordinate coordinate)
    {
        FoundSource best = found[source];
        double meanOffset = 0;
        double meanSquare = 0;
        for (int fit = 0; fit < weights.Count; fit++)
        {
            FoundSource rival = paired[(fit * found.Length) + source];
            double offset = rival.OffsetFrom(best, coordinate);
            double std = StdDegOf(rival, coordinate);
            if (Math.Abs(offset) < SameModeStds * (std + best.StdDegOf(coordinate)))
                meanOffset += weights[fit] * offset;
            meanSquare += weights[fit] * ((offset * offset) + (std * std));
        }

        return best.With(coordinate, Math.Sqrt(meanSquare - (meanOffset * meanOffset)), meanOffset);
    }

    private double MeanJointValue(int sources, int source)
    {
        double mean = 0;
        for (int fit = 0; fit < weights.Count; fit++)
            mean += weights[fit] * paired[(fit * sources) + source].JointValue;
        return mean;
    }

    private void Cover(Span<FoundSource> found, int source, Coordinate coordinate)
    {
        // The best fit comes first. A network may have moved it and made it surer since.
        double stdDeg = StdDegOf(found[source], coordinate);
        double shiftDeg = found[source].OffsetFrom(paired[source], coordinate);
        paired[source] = paired[source]
            .With(coordinate, Math.Min(stdDeg, paired[source].StdDegOf(coordinate)), shiftDeg);

        double least = 2 * stdDeg;
        double most = least;
        while (Outside(found, source, coordinate, most) > BeyondTwoStds)
        {
            least = most;
            most *= 2;
        }

        for (int i = 0; i < Bisections && least < most; i++)
        {
            double middle = (least + most) / 2;
            if (Outside(found, source, coordinate, middle) > BeyondTwoStds)
                least = middle;
            else
                most = middle;
        }

        found[source] = found[source].With(coordinate, most / 2);
    }

    private double Outside(ReadOnlySpan<FoundSource> found, int source, Coordinate coordinate, double radiusDeg)
    {
        double outside = 0;
        for (int fit = 0; fit < weights.Count; fit++)
        {
            FoundSource rival = paired[(fit * found.Length) + source];
            double apartDeg = rival.OffsetFrom(found[source], coordinate);
            double stdDeg = StdDegOf(rival, coordinate);
            double share = Beyond((radiusDeg - apartDeg) / stdDeg) + Beyond((radiusDeg + apartDeg) / stdDeg);
            outside += weights[fit] * share;
        }

        return outside;
    }

    private void Weigh(FitPool pool, ReadOnlySpan<FoundSource> answer, HypothesisSpace? withoutHandicapsOf)
    {
        weights.Clear();
        paired.Clear();
        Add(pool, pool.Best!, answer, withoutHandicapsOf);
        foreach (SceneFit fit in pool.Fits)
        {
            if (fit != pool.Best && fit.LogEvidence > pool.BestEvidence - (2 * SceneFitter.Negligible))
                Add(pool, fit, answer, withoutHandicapsOf);
        }

        double total = weights.Sum();
        for (int fit = 0; fit < weights.Count; fit++)
            weights[fit] /= total;
    }

    private void Add(FitPool pool, SceneFit fit, ReadOnlySpan<FoundSource> answer, HypothesisSpace? withoutHandicapsOf)
    {
        Span<FoundSource> sources = stackalloc FoundSource[answer.Length];
        fit.Sources.CopyTo(sources);
        FoundSource.Align(sources, answer);
        paired.AddRange(sources);
        double logHandicap = withoutHandicapsOf?.LogHandicap(fit.Hypothesis) ?? 0;
        weights.Add(Math.Exp(fit.LogEvidence + logHandicap - pool.BestEvidence));
    }
}

namespace Cnm.Geometry;

/// <summary>
/// Pairs two lists of directions so that the sum of the squared angles between partners is least: the Hungarian method
/// (Kuhn, 1955) by shortest augmenting paths. It allocates nothing.
/// </summary>
internal static class Assignment
{
    private const int Unpaired = -1;

    // More than any squared angle, so that a direction that is NaN takes whichever partner is left.
    private const double UndefinedCost = 360 * 360;

    /// <summary>Pairs <c>references[d]</c> with <c>estimates[partners[d]]</c>. All three have one length.</summary>
    /// <returns>The root mean square angle between partners, in degrees.</returns>
    public static double Match(
        ReadOnlySpan<Direction> estimates,
        ReadOnlySpan<Direction> references,
        Span<int> partners
    )
    {
        if (!PairNearest(estimates, references, partners))
            PairOptimally(new SquaredAngles(estimates, references), partners);

        double squares = 0;
        for (int d = 0; d < references.Length; d++)
        {
            double angleDeg = estimates[partners[d]].AngleToDeg(references[d]);
            squares += angleDeg * angleDeg;
        }

        return Math.Sqrt(squares / references.Length);
    }

    /// <summary>Gives each reference its nearest estimate. That is the best pairing if no two want the same.</summary>
    private static bool PairNearest(
        ReadOnlySpan<Direction> estimates,
        ReadOnlySpan<Direction> references,
        Span<int> partners
    )
    {
        for (int d = 0; d < references.Length; d++)
        {
            double least = double.PositiveInfinity;
            for (int estimate = 0; estimate < estimates.Length; estimate++)
            {
                double cost = Cost(estimates[estimate], references[d]);
                if (cost < least)
                {
                    least = cost;
                    partners[d] = estimate;
                }
            }

            if (partners[..d].Contains(partners[d]))
                return false;
        }

        return true;
    }

    /// <summary>
    /// Adds one estimate at a time, along the cheapest chain of exchanges that ends at an unpaired reference. The
    /// potentials keep every reduced cost from being negative, so Dijkstra's search finds that chain.
    /// </summary>
    public static void PairOptimally<TCosts>(TCosts costs, Span<int> partners)
        where TCosts : IPairCosts, allows ref struct
    {
        int count = partners.Length;
        Span<double> estimatePotentials = stackalloc double[count];
        Span<double> referencePotentials = stackalloc double[count];
        Span<double> distances = stackalloc double[count];
        Span<int> previous = stackalloc int[count];
        Span<bool> visited = stackalloc bool[count];
        partners.Fill(Unpaired);
        for (int added = 0; added < count; added++)
        {
            distances.Fill(double.PositiveInfinity);
            visited.Clear();
            int reference = Unpaired;
            int estimate = added;
            double reached = 0;
            while (estimate != Unpaired)
            {
                int nearest = Unpaired;
                for (int d = 0; d < count; d++)
                {
                    if (visited[d])
                        continue;

                    double potential = estimatePotentials[estimate] + referencePotentials[d];
                    double distance = reached + costs.Of(estimate, d) - potential;
                    if (distance < distances[d])
                    {
                        distances[d] = distance;
                        previous[d] = reference;
                    }

                    if (nearest == Unpaired || distances[d] < distances[nearest])
                        nearest = d;
                }

                reference = nearest;
                visited[reference] = true;
                reached = distances[reference];
                estimate = partners[reference];
            }

            estimatePotentials[added] += reached;
            for (int d = 0; d < count; d++)
            {
                if (!visited[d] || d == reference)
                    continue;

                estimatePotentials[partners[d]] += reached - distances[d];
                referencePotentials[d] -= reached - distances[d];
            }

            for (; previous[reference] != Unpaired; reference = previous[reference])
                partners[reference] = partners[previous[reference]];
            partners[reference] = added;
        }
    }

    private static double Cost(Direction estimate, Direction reference)
    {
        double angleDeg = estimate.AngleToDeg(reference);
        return double.IsNaN(angleDeg) ? UndefinedCost : angleDeg * angleDeg;
    }

    private readonly ref struct SquaredAngles(ReadOnlySpan<Direction> estimates, ReadOnlySpan<Direction> references)
        : IPairCosts
    {
        private readonly ReadOnlySpan<Direction> estimates = estimates;
        private readonly ReadOnlySpan<Direction> references = references;

        public double Of(int estimate, int reference) => Cost(estimates[estimate], references[reference]);
    }
}

/// <summary>What each pairing costs: a finite number that is not negative.</summary>
internal interface IPairCosts
{
    double Of(int estimate, int reference);
}

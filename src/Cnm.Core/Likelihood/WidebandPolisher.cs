using Cnm.Classical;

namespace Cnm.Likelihood;

/// <summary>The polish for sources with carriers of their own: the wideband likelihood, from the guide's angles and from scratch.</summary>
internal sealed class WidebandPolisher(IManifold manifold, ScanGrid grid)
{
    private readonly WidebandMle likelihood = new(manifold, grid);
    private readonly ScanGrid coarse = grid.Coarsened(2);

    public DoaWarnings Polish(Observation scene, ReadOnlySpan<FoundSource> guide, Span<FoundSource> found)
    {
        likelihood.Split(scene);
        (AlternatingProjection search, int vectors) = (likelihood.Search, 0);
        DoaWarnings warnings = search.Find(likelihood.Bands, found, maxRounds: 6);
        double residual = search.Residual(likelihood.Bands, found);
        if (!guide.IsEmpty)
        {
            Span<FoundSource> guided = stackalloc FoundSource[found.Length];
            guide.CopyTo(guided);
            DoaWarnings guidedWarnings = search.Refine(likelihood.Bands, guided, maxRounds: 6);
            if (search.Residual(likelihood.Bands, guided) is var left && left < residual)
            {
                guided.CopyTo(found);
                (residual, warnings) = (left, guidedWarnings);
            }
        }

        foreach (Band band in likelihood.Bands)
            vectors += band.Rank;
        double noise = residual / (vectors * (manifold.Array.Sensors - found.Length));
        for (int d = 0; d < found.Length; d++)
        {
            ReadOnlySpan<double> costs = search.Costs(likelihood.Bands, found, d);
            int at = Math.Clamp((int)Math.Round((found[d].AngleDeg - coarse.View.MinDeg) / coarse.StepDeg), 1, coarse.Count - 2);
            double curvature = (costs[at - 1] + costs[at + 1] - (2 * costs[at])) / (coarse.StepDeg * coarse.StepDeg);
            found[d] = new(found[d].AngleDeg, curvature > 0 ? Math.Clamp(Math.Sqrt(noise / curvature), 1e-3, 30) : 30);
        }

        FoundSource.Sort(found);
        return warnings;
    }
}

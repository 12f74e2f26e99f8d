using Cnm.Classical;
using Cnm.Neural;

namespace Cnm.Estimation;

/// <summary>
/// CNM-MUSIC's peaks, chosen by the guide and replaced by it where they merge or stray. With no guide, the peaks alone.
/// </summary>
internal sealed class GuidedPeaks : IDirectionFinder, ISpectrumSource
{
    private const double ReachInStds = 2;

    private readonly IDirectionFinder peaks;
    private readonly CovarianceEncoder? guide;

    public GuidedPeaks(CnmModel model, ScanGrid grid) =>
        (peaks, guide) = (Finders.LearnedPeaks(model, grid, Spectra.Music), model.Info.Recipe == Recipe.Fast ? new(model) : null);

    public DoaWarnings Find(Observation scene, Span<FoundSource> found)
    {
        if (guide is null)
            return peaks.Find(scene, found);

        Span<FoundSource> guided = stackalloc FoundSource[found.Length], candidates = stackalloc FoundSource[found.Length];
        peaks.Find(scene, candidates);
        guide.Guide(scene, guided);
        for (int d = 0; d < found.Length; d++)
        {
            FoundSource peak = candidates[Nearest(candidates, guided[d], out double distance)];
            Nearest(guided, peak, out _, out double runnerUp);
            bool isOwn = distance < ReachInStds * guided[d].StdDeg && runnerUp > 3 * distance;
            found[d] = guided[d] with { AngleDeg = guided[d].AngleDeg + (isOwn ? peak.OffsetFrom(guided[d]) / 2 : 0) };
        }

        return DoaWarnings.None;
    }

    public void Spectrum(Observation scene, int sources, Span<double> decibels) =>
        ((ISpectrumSource)peaks).Spectrum(scene, sources, decibels);

    private static int Nearest(ReadOnlySpan<FoundSource> among, FoundSource to, out double distance) =>
        Nearest(among, to, out distance, out _);

    private static int Nearest(ReadOnlySpan<FoundSource> among, FoundSource to, out double distance, out double runnerUp)
    {
        int nearest = 0;
        (distance, runnerUp) = (double.PositiveInfinity, double.PositiveInfinity);
        for (int i = 0; i < among.Length; i++)
        {
            double apart = Math.Abs(among[i].OffsetFrom(to));
            (nearest, distance, runnerUp) = apart < distance
                ? (i, apart, distance)
                : (nearest, distance, Math.Min(runnerUp, apart));
        }

        return nearest;
    }
}

using Cnm.Classical;

namespace Cnm.Likelihood;

/// <summary>Other places to start a fit from, one after another and without allocation.</summary>
internal sealed class Restarts(IManifold manifold, ScanGrid grid, NarrowbandMle projection, int sources)
{
    // Their number grows with the square of the sources.
    private const int MaxMoved = 7;
    private const double EndfireDeg = 68;

    private readonly double beamwidthDeg = double.RadiansToDegrees(Math.Min(1 / manifold.Array.ApertureWavelengths, 1));
    private readonly QuadraticForm form = new(manifold.Array.Sensors);
    private readonly double[] values = new double[grid.PaddedCount];
    private readonly FoundSource[] origin = new FoundSource[sources];
    private SceneStatistics scene = null!;
    private int faintest;
    private int next;

    private IScan Scan => field ??= IScan.Of(manifold, grid);

    public void Begin(SceneStatistics statistics, Explanation from)
    {
        from.Sources.CopyTo(origin, 0);
        (scene, faintest, next) = (statistics, from.Faintest.Source, -2);
    }

    public bool Next(Span<FoundSource> start)
    {
        while (next < (sources <= MaxMoved ? sources * sources : 0))
        {
            origin.CopyTo(start);
            (int moved, int host) = Math.DivRem(next++, sources);
            if (next <= 0 ? Classical(start, next == 0) : moved == host ? Mirror(start, moved) : Move(start, moved, host))
                return true;
        }

        return false;
    }

    private bool Classical(Span<FoundSource> start, bool subspace)
    {
        if (!subspace)
        {
            projection.Start(scene, start);
            return true;
        }

        Spectra.Music(scene.Eigen, sources, form);
        Scan.Evaluate(form, values);
        Peaks.Pick(grid, values, start, out _);
        return scene.Snapshots > sources;
    }

    // At half-wavelength spacing a line's two ends look alike, and no step leads from one to the other.
    private bool Mirror(Span<FoundSource> start, int source)
    {
        double offAxis = Bearing.WrapDeg(origin[source].AngleDeg - manifold.Array.BroadsideDeg);
        start[source] = new(grid.Clamp(manifold.Array.BroadsideDeg - (Math.Sign(offAxis) * 84)));
        return manifold.Array.IsLinear && Math.Abs(offAxis) is > EndfireDeg and <= 90;
    }

    // Sources closer than a beamwidth look like one, so it is in doubt which beam holds two. A faint one may belong in any.
    private bool Move(Span<FoundSource> start, int moved, int host)
    {
        int heir = NearestTo(moved, out double apartDeg);
        bool merged = apartDeg < beamwidthDeg;
        if (merged
            ? (host == heir && moved != faintest) || (host != heir && heir < moved && NearestTo(heir, out _) == moved)
            : moved != faintest)
            return false;

        start[heir] =
            origin[heir] with { AngleDeg = origin[heir].AngleDeg + (merged ? origin[moved].OffsetFrom(origin[heir]) / 2 : 0) };
        start[moved] = origin[host] with { AngleDeg = grid.Clamp(origin[host].AngleDeg + (beamwidthDeg / 8)) };
        start[host] = origin[host] with { AngleDeg = grid.Clamp(origin[host].AngleDeg - (beamwidthDeg / 8)) };
        return true;
    }

    private int NearestTo(int source, out double apartDeg)
    {
        int nearest = source;
        apartDeg = double.PositiveInfinity;
        for (int d = 0; d < sources; d++)
        {
            if (d != source && Math.Abs(origin[d].OffsetFrom(origin[source])) < apartDeg)
                (nearest, apartDeg) = (d, Math.Abs(origin[d].OffsetFrom(origin[source])));
        }

        return nearest;
    }
}

using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Estimation;

/// <summary>A spectrum over bearing and elevation, in decibels below its highest point.</summary>
/// <param name="BearingsDeg">The bearings, ascending.</param>
/// <param name="ElevationsDeg">The elevations, evenly spaced and ascending.</param>
/// <param name="Decibels">A row of bearings for each elevation. It is NaN behind a flat array.</param>
internal sealed record SkyMap(
    IReadOnlyList<double> BearingsDeg,
    IReadOnlyList<double> ElevationsDeg,
    double[][] Decibels
)
{
    private const double ElevationStepDeg = 1;

    public static SkyMap Of(
        ISkySpectrumSource source,
        Observation scene,
        int sources,
        Sky sky,
        IReadOnlyList<double> bearingsDeg
    )
    {
        int gaps = Math.Max((int)Math.Ceiling((sky.ElevationsDeg.Max - sky.ElevationsDeg.Min) / ElevationStepDeg), 1);
        double[] elevationsDeg = [.. Enumerable.Range(0, gaps + 1).Select(i => sky.ElevationsDeg.At((double)i / gaps))];
        Direction[] directions =
        [
            .. elevationsDeg.SelectMany(_ => bearingsDeg, (elevation, bearing) => new Direction(bearing, elevation)),
        ];

        var decibels = new double[directions.Length];
        source.SkySpectrum(scene, sources, Array.ConvertAll(directions, at => SourcePoint.At(at)), decibels);
        for (int i = 0; i < directions.Length; i++)
        {
            if (!sky.IsInFront(directions[i]))
                decibels[i] = double.NaN;
        }

        return new SkyMap(bearingsDeg, elevationsDeg, [.. decibels.Chunk(bearingsDeg.Count)]);
    }

    /// <summary>The highest value at each bearing.</summary>
    public double[] Ridge() =>
        [.. Enumerable.Range(0, BearingsDeg.Count).Select(column => Decibels.Max(row => row[column]))];
}

using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Networks;

/// <summary>
/// The guide over the sphere: a rough maximum likelihood on the base manifold. The sphere puts sources in no order, so
/// a head with a slot for each would have to jump wherever two change places. This has no slots, pole or wrap.
/// </summary>
internal sealed class SphereGuide : IGuide
{
    // A descent finds each source from its valley, so the grid need only hit every beam.
    private const double PointsPerBeamwidth = 3;

    // About how far a relative error of one, in the worst direction, moves a source.
    private const double BeamwidthsPerError = 0.7;

    private readonly NarrowbandMle planeWaves;
    private readonly SphereFinder music;
    private readonly double beamwidthDeg;

    public SphereGuide(IManifold manifold, ModelInfo info)
    {
        beamwidthDeg = info.Array.BeamwidthOnSphereDeg();
        var grid = SphereGrid.Of(info.ScanSky, beamwidthDeg / PointsPerBeamwidth);
        planeWaves = new NarrowbandMle(manifold, grid);
        music = new SphereFinder(manifold, grid, Spectra.Music);
    }

    public bool Covers(int sources) => true;

    /// <summary>
    /// Each source's standard error is an angle on the sphere, which follows what the fit leaves over.
    /// </summary>
    public void Guide(Observation scene, Span<FoundSource> found)
    {
        SceneStatistics statistics = scene.Statistics;
        double leftBySensor = FindBest(scene, found);

        int noiseDimensions = statistics.Sensors - found.Length;
        double noisePower = 0;
        foreach (double eigenvalue in statistics.Eigen.Values.AsSpan(found.Length))
            noisePower += eigenvalue;

        // The covariance's trace is the number of sensors.
        double unexplained = (noiseDimensions * leftBySensor) - noisePower;
        double misfit = Math.Max(unexplained, 0) / (statistics.Sensors - noisePower);
        double error = Math.Sqrt((misfit + SubspaceError.OfWeakest(statistics, found.Length)) / (2 * noiseDimensions));
        foreach (ref FoundSource source in found)
            source = source with { StdDeg = BeamwidthsPerError * beamwidthDeg * error };
    }

    // Alternating projection resolves close sources, but can settle on a grating lobe's flank, where MUSIC does not.
    // Returns the power that the better of the two leaves at each sensor.
    private double FindBest(Observation scene, Span<FoundSource> found)
    {
        planeWaves.Start(scene.Statistics, found);
        double leftByProjection = planeWaves.NoiseLeftBy(scene.Statistics, found);
        if (found.Length == 1)
            return leftByProjection;

        Span<FoundSource> peaks = stackalloc FoundSource[found.Length];
        music.Find(scene, peaks);
        double leftByPeaks = planeWaves.NoiseLeftBy(scene.Statistics, peaks);
        if (leftByPeaks < leftByProjection)
            peaks.CopyTo(found);
        return Math.Min(leftByPeaks, leftByProjection);
    }
}

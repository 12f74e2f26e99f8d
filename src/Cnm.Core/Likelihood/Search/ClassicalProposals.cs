using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Signals;

namespace Cnm.Likelihood.Search;

/// <summary>Where the classical methods would put the sources, in the plane or on the sphere.</summary>
/// <param name="manifold">The array's response.</param>
/// <param name="fine">The grid of the subspace methods.</param>
/// <param name="coarse">That of the methods whose peaks are a beam wide.</param>
/// <param name="coarsest">That of the scan of all pairs.</param>
internal sealed class ClassicalProposals(
    IManifold manifold,
    DirectionGrid fine,
    DirectionGrid coarse,
    DirectionGrid coarsest
)
{
    // Errors of 25° RMS can make up for this much difference between two responses.
    private const double LeastOverlapOfDouble = 0.8;

    /// <summary>Alternating projection, which also says how much plane waves leave unexplained.</summary>
    public NarrowbandMle PlaneWaves { get; } = new(manifold, coarse);

    /// <summary>The methods that resolve sources within one beam, which alternating projection often merges.</summary>
    public IDirectionFinder[] SubspaceMethods => field ??= CreateSubspaceMethods();

    /// <summary>
    /// MVDR with a heavy loading. It turns away from echoes and interferers, and needs no model of them.
    /// </summary>
    public IDirectionFinder RobustBeamformer => field ??= PeaksOf(LoadedMvdr);

    /// <summary>The scan of all pairs, or null where there are too many.</summary>
    public PairScan? Pairs => field ??= CreatePairScan();

    private Doubles Doubles => field ??= new Doubles(manifold, coarse);

    /// <summary>Another direction with almost the same response, if there is one.</summary>
    public Direction? DoubleOf(Direction direction)
    {
        (Direction other, double overlap) = Doubles.Of(direction);
        return overlap > LeastOverlapOfDouble ? other : null;
    }

    public void ProposeBy(IDirectionFinder method, SceneStatistics scene, Span<FoundSource> proposed)
    {
        method.Find(scene.CovarianceAlone, proposed);
        foreach (ref FoundSource source in proposed)
            source = source.MovedTo(fine.Clamp(source.Direction));
    }

    // The loading is the scene's mean power, which is one, so the covariance is trusted as much as it is doubted.
    private static void LoadedMvdr(HermitianEigen eigen, int _, QuadraticForm form)
    {
        form.Reset(0);
        for (int k = 0; k < eigen.Values.Length; k++)
            form.Add(1 / (eigen.Values[k] + 1), eigen.Vectors[k]);
    }

    private PairScan? CreatePairScan() =>
        PairScan.IsAffordable(manifold.Array, coarsest) ? new PairScan(manifold, coarsest) : null;

    private IDirectionFinder[] CreateSubspaceMethods()
    {
        SensorArray array = manifold.Array;
        if (manifold is NominalManifold && array.UniformSpacing is not null && fine is ScanGrid line)
            return [new RootMusic(array, line), new Esprit(array, line), new SmoothedMusic(array, line)];
        return [PeaksOf(Spectra.Music)];
    }

    private IDirectionFinder PeaksOf(SpectrumForm spectrum) =>
        fine is SphereGrid sphere
            ? new SphereFinder(manifold, sphere, spectrum)
            : new SpectralFinder(IScan.Of(manifold, fine), manifold.Array.Sensors, spectrum);
}

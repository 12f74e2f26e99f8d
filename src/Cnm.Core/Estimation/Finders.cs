using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Networks;
using Cnm.Signals;

namespace Cnm.Estimation;

/// <summary>Puts each method together from a manifold, a scan and a read-out.</summary>
internal static class Finders
{
    public static IDirectionFinder Create(EstimatorSetup setup)
    {
        if (ElevationScan.IsAlwaysScanned(setup) && OnSphere(setup) is { } onSphere)
            return onSphere;

        IManifold manifold = setup.Manifold;
        ScanGrid grid = setup.Grid;
        SensorArray array = setup.Array;
        CnmModel model = setup.Model!;
        return setup.Method switch
        {
            DoaMethod.Cnm => new CnmFinder(setup),
            DoaMethod.Likelihood => new LikelihoodFinder(setup),
            DoaMethod.Bartlett => new SpectralFinder(IScan.Of(manifold, grid), array.Sensors, Spectra.Bartlett),
            DoaMethod.Mvdr => new SpectralFinder(IScan.Of(manifold, grid), array.Sensors, Spectra.Mvdr),
            DoaMethod.Music => new SpectralFinder(IScan.Of(manifold, grid), array.Sensors, Spectra.Music),
            DoaMethod.RootMusic => new RootMusic(array, grid),
            DoaMethod.SsMusic => new SmoothedMusic(array, grid),
            DoaMethod.Esprit => new Esprit(array, grid),
            DoaMethod.Mle => new NarrowbandMle(manifold, grid),
            DoaMethod.WidebandMle => new WidebandMle(manifold, grid),
            DoaMethod.RangeMusic => new JointFinder(manifold, grid, JointAxis.Ranges, Spectra.Music),
            DoaMethod.CarrierMusic => new JointFinder(manifold, grid, JointAxis.Carriers, Spectra.Music),
            DoaMethod.CnmMusic => LearnedPeaks(new LearnedManifold(model), grid, Spectra.Music),
            DoaMethod.CnmMvdr => LearnedPeaks(new LearnedManifold(model), grid, Spectra.Mvdr),
            DoaMethod.Sbl => new SparseBayesianLearning(manifold, grid),
            DoaMethod.CnmSbl => new SparseBayesianLearning(new LearnedManifold(model), grid),
            DoaMethod.CoarrayMusic => new CoarrayMusic(array, grid),
            DoaMethod.CnmGuide => new GuideAlone(new CovarianceEncoder(model)),
            DoaMethod.CnmGuidedPeaks => new GuidedPeaks(model, grid, CovarianceEncoder.Of(model)),
            DoaMethod.DaMusic => new DaMusicNetwork(model),
            DoaMethod.GridCnn => new GridCnnNetwork(model),
            _ => throw new ArgumentOutOfRangeException(nameof(setup), setup.Method, "The method has no finder."),
        };
    }

    /// <summary>The method over bearing and elevation, or null if it has no separate form for that.</summary>
    public static IDirectionFinder? OnSphere(EstimatorSetup setup)
    {
        if (setup.Sphere is not { } sphere)
            return null;

        return setup.Method switch
        {
            DoaMethod.Bartlett => new SphereFinder(setup.Manifold, sphere, Spectra.Bartlett),
            DoaMethod.Mvdr => new SphereFinder(setup.Manifold, sphere, Spectra.Mvdr),
            DoaMethod.Music => new SphereFinder(setup.Manifold, sphere, Spectra.Music),
            DoaMethod.Mle => new NarrowbandMle(setup.Manifold, sphere),
            DoaMethod.CnmMusic => new LearnedSphereFinder(new LearnedManifold(setup.Model!), sphere.Sky, Spectra.Music),
            DoaMethod.CnmMvdr => new LearnedSphereFinder(new LearnedManifold(setup.Model!), sphere.Sky, Spectra.Mvdr),
            _ => null,
        };
    }

    public static IDirectionFinder LearnedPeaks(LearnedManifold manifold, ScanGrid grid, SpectrumForm spectrum) =>
        manifold.Axis is { } axis
            ? new JointFinder(manifold, grid, axis, spectrum)
            : new SpectralFinder(new LearnedScan(manifold, grid), manifold.Array.Sensors, spectrum);

    private sealed class GuideAlone(CovarianceEncoder encoder) : IDirectionFinder
    {
        public DoaWarnings Find(Observation scene, Span<FoundSource> found)
        {
            encoder.Guide(scene, found);
            return DoaWarnings.None;
        }
    }
}

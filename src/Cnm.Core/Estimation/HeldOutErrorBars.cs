using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Networks;
using Cnm.Signals;

namespace Cnm.Estimation;

/// <summary>Sets a fitted model's error bars and warnings from the errors that it made on held-out captures.</summary>
internal sealed class HeldOutErrorBars : IDirectionFinder
{
    /// <summary>The warnings that say that a scene does not fit the array.</summary>
    public const DoaWarnings MisfitWarnings = DoaWarnings.Unexplained;

    // A source whose eigenvector has more than this share of its power in the noise may be no source at all.
    private const double FaintSubspaceError = 0.1;

    // What rings leave unknown is how the response changes from one to the next, which mostly moves the elevation.
    private const double InterpolationShareOfBearing = 0.4;

    // The standard deviation of an elevation that could be anything.
    private static readonly double GuessElevationStdDeg = 180 / Math.Sqrt(12);

    private readonly IDirectionFinder likelihood;
    private readonly IDirectionFinder? beamformer;
    private readonly PlaneWaveFit fit;
    private readonly HeldOutErrors heldOut;
    private readonly double guessStdDeg;
    private readonly int sensors;
    private readonly bool explains;

    private HeldOutErrorBars(IDirectionFinder likelihood, EstimatorSetup setup, HeldOutErrors heldOut)
    {
        CnmModel model = setup.Model!;
        AngleRange scan = setup.Reach.View;
        this.heldOut = heldOut;
        sensors = setup.Array.Sensors;
        explains = setup.Explains;
        fit = new PlaneWaveFit(model.BaseManifold);
        guessStdDeg = scan.WidthDeg / Math.Sqrt(12);
        if (model.Info.IsOverSphere)
        {
            this.likelihood = likelihood;
            beamformer = heldOut.UsesBeamformer ? BeamformerOverSphere(model, setup.Sphere!) : null;
            return;
        }

        // A view that the user chose has no margin.
        AngleRange field = scan == model.Info.ScanView ? model.Info.FieldOfView : scan;
        this.likelihood = new FieldFirstFinder(likelihood, model.BaseManifold, field, scan);
        beamformer = heldOut.UsesBeamformer ? FieldFirstFinder.Plain(model.BaseManifold, field, scan) : null;
    }

    /// <summary>The likelihood of a setup's model. A model with no held-out errors keeps it as it is.</summary>
    public static IDirectionFinder Around(IDirectionFinder finder, EstimatorSetup setup) =>
        setup.Model!.HeldOut is { } heldOut ? new HeldOutErrorBars(finder, setup, heldOut) : finder;

    public DoaWarnings Find(Observation scene, Span<FoundSource> found)
    {
        DoaWarnings warnings = found.Length == 1 ? FindLone(scene, found) : FindSeveral(scene, found);
        foreach (ref FoundSource source in found)
        {
            source = source with
            {
                StdDeg = Math.Min(source.StdDeg, guessStdDeg),
                ElevationStdDeg = Math.Min(source.ElevationStdDeg, GuessElevationStdDeg),
            };
        }

        if (!heldOut.LikelihoodHolds)
            warnings &= ~MisfitWarnings;
        return fit.Misfit(scene.Statistics, found) > heldOut.MaxMisfit ? warnings | DoaWarnings.Unexplained : warnings;
    }

    private static IDirectionFinder BeamformerOverSphere(CnmModel model, SphereGrid grid)
    {
        if (model.Echoes is null)
            return new NarrowbandMle(model.BaseManifold, grid);
        return new EchoBeamformer(model.BaseManifold, model.Echoes, grid.Sky, model.Info.Training.Elevation!.Value);
    }

    // Among echoes the likelihood takes a hundred times as long as the beamformer, and is run only where it has a say.
    private DoaWarnings FindLone(Observation scene, Span<FoundSource> found)
    {
        SceneStatistics statistics = scene.Statistics;
        DoaWarnings warnings = (beamformer ?? likelihood).Find(scene, found);
        FoundSource byLikelihood = found[0];

        DegreesPerError sensitivity = (beamformer as EchoBeamformer)?.Sensitivity
            ?? fit.DegreesPerErrorAt(found[0].Direction);
        double noise = PlaneWaveFit.NoiseError(statistics);
        double misfit = fit.Misfit(statistics, found);

        // Where noise is the larger error, the likelihood knows better: it also counts the directions that noise makes
        // almost as probable.
        bool isFaint = SubspaceError.OfWeakest(statistics, sources: 1) > FaintSubspaceError;
        bool isNoisy = isFaint || noise > heldOut.PlacementError(misfit);
        if (beamformer is not null && (isNoisy || explains || heldOut.LikelihoodHolds))
        {
            Span<FoundSource> fitted = stackalloc FoundSource[1];
            warnings |= likelihood.Find(scene, fitted) & ~DoaWarnings.EdgeOfScan;
            byLikelihood = fitted[0];
        }

        FoundSource noisy = found[0] with
        {
            StdDeg = noise * sensitivity.Bearing,
            ElevationStdDeg = noise * sensitivity.Elevation,
        };
        found[0] = WithPlacement(noisy, sensitivity, misfit);
        if (isNoisy)
        {
            double elevationStdDeg = Math.Max(found[0].ElevationStdDeg, byLikelihood.ElevationStdDeg);
            found[0] = found[0].NoSurerThan(byLikelihood.StdDeg) with { ElevationStdDeg = elevationStdDeg };
        }

        return warnings;
    }

    private DoaWarnings FindSeveral(Observation scene, Span<FoundSource> found)
    {
        DoaWarnings warnings = likelihood.Find(scene, found);
        double misfit = fit.Misfit(scene.Statistics, found);
        foreach (ref FoundSource source in found)
            source = WithPlacement(source, fit.DegreesPerErrorAt(source.Direction), misfit);
        return warnings;
    }

    // Adds the errors that no length of record averages out.
    private FoundSource WithPlacement(FoundSource source, DegreesPerError sensitivity, double misfit)
    {
        double interpolation = heldOut.InterpolationError(source.ElevationDeg, misfit, sensors);
        double bearingError = double.Hypot(heldOut.PlacementError(misfit), InterpolationShareOfBearing * interpolation);
        double elevationError = double.Hypot(heldOut.PlacementElevationError(misfit), interpolation);
        return source with
        {
            StdDeg = double.Hypot(sensitivity.Bearing * bearingError, source.StdDeg),
            ElevationStdDeg = double.Hypot(sensitivity.Elevation * elevationError, source.ElevationStdDeg),
        };
    }
}

using Cnm.Estimation;
using Cnm.Estimation.Checks;
using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Likelihood;
using Cnm.Signals;
using MathNet.Numerics.LinearAlgebra;

namespace Cnm.Separation;

/// <summary>
/// Turns any method's directions into a beamformer: it cleans the scene, fits the array's response to those sources,
/// and corrects that by the signal subspace. One thread calls it at a time.
/// </summary>
internal sealed class BeamformerDesign(EstimatorSetup setup)
{
    // The likelihood takes seconds for a scene of more sensors than this.
    private const int MaxSensorsToFit = 256;

    // A fit that moves a source further than this has found another source.
    private const double SameSourceBeams = 0.5;

    // Of the scene's power. A scene with no noise gets this much, which keeps the weights within single precision.
    private const double LeastNoise = 1e-8;

    private readonly Workspace whole = new(setup);
    private readonly ConditionalWeakTable<Workspace, ResponseFit> fits = [];

    public Beamformer Design(Snapshots snapshots, DoaEstimate estimate, List<string> warnings)
    {
        FoundSource[] sources = SourcesOf(estimate);
        if (sources.Length >= snapshots.Sensors)
        {
            throw new CnmInputException(
                $"{snapshots.Sensors} sensors can separate at most {snapshots.Sensors - 1} sources, not "
                    + $"{sources.Length}. Ask for fewer."
            );
        }

        // The estimate has already warned of the faults.
        var faults = new ChannelFaults(whole, snapshots, sources.Length);
        Observation recorded = faults.LeaveOut(whole.Observe(snapshots), notes: []);
        Workspace space = faults.Space;
        SceneStatistics scene = space.Pipeline.Cleaner.Clean(recorded, sources.Length).Statistics;

        FittedResponses responses = Responses(space, scene, sources, warnings);
        Matrix<Complex> noise = responses.Noise + CreateMatrix.DenseDiagonal<Complex>(scene.Sensors, LeastNoise);
        var mixture = new WhitenedMixture(scene.Covariance.ToMathNet(), scene.Snapshots, responses.Waves, noise);
        warnings.AddRange(SeparationWarnings.Of(mixture, sources.Length));

        IReadOnlyList<int> channels = faults.Kept;
        Matrix<Complex> weights = mixture.Weights(referenceSensor: 0);
        if (channels[0] != 0)
            ReferToFirstSensor(weights, channels[0], sources);
        return new Beamformer(channels, weights);
    }

    private static FoundSource[] SourcesOf(DoaEstimate estimate) =>
        [
            .. estimate.AnglesDeg.Select(
                (angleDeg, d) =>
                    new FoundSource(angleDeg, JointValue: 1 / estimate.Ranges?[d] ?? 0)
                    {
                        ElevationDeg = estimate.FittedElevationsDeg?[d] ?? 0,
                    }
            ),
        ];

    private static ComplexMatrix Steer(IManifold manifold, FoundSource[] sources)
    {
        var steering = new ComplexMatrix(manifold.Array.Sensors, sources.Length);
        for (int d = 0; d < sources.Length; d++)
        {
            SourcePoint point = SourcePoint.At(sources[d].Direction) with { InverseRange = sources[d].JointValue };
            manifold.Steer(point, steering[d]);
        }

        return steering;
    }

    /// <summary>The manifold as it stands, with a beamformer's amplitudes and white noise.</summary>
    private static FittedResponses Unfitted(IManifold manifold, SceneStatistics scene, FoundSource[] sources)
    {
        Matrix<Complex> steering = Steer(manifold, sources).ToMathNet().NormalizeColumns(2);
        Matrix<Complex> powers = steering.ConjugateTransposeThisAndMultiply(scene.Covariance.ToMathNet() * steering);
        Matrix<Complex> waves = steering.MapIndexed((_, d, value) => value * Math.Sqrt(powers[d, d].Magnitude));
        double noise = Math.Max(scene.Eigen.Values[sources.Length..].Average(), 0);
        return new FittedResponses(sources, waves, CreateMatrix.DenseDiagonal<Complex>(scene.Sensors, noise));
    }

    private static ResponseFit CreateFit(Workspace space)
    {
        EstimatorSetup used = space.Setup;
        return new ResponseFit(used.Manifold, used.Expecting(used.AnyCapture), used.Reach);
    }

    private FittedResponses Responses(
        Workspace space,
        SceneStatistics scene,
        FoundSource[] sources,
        List<string> warnings
    )
    {
        if (scene.Sensors > MaxSensorsToFit)
            return Unfitted(space.Setup.Manifold, scene, sources);

        // From its own starts, likelihood comes to the fit behind its answer, elevations that it did not report
        // included.
        bool startsThere = space.Setup.Method != DoaMethod.Likelihood;
        FittedResponses? fitted = fits.GetValue(space, CreateFit).Fit(scene, sources, startsThere);
        if (fitted is not null && fitted.Sources.Zip(sources, AreSameSource).All(isSame => isSame))
            return fitted;

        warnings.Add(SeparationWarnings.Uncorrected);
        return Unfitted(space.Setup.Manifold, scene, sources);
    }

    // A beam is wider off broadside, so the distance is that between the paths across the array.
    private bool AreSameSource(FoundSource fitted, FoundSource estimated)
    {
        double turnDeg = Math.Abs(fitted.OffsetFrom(estimated));
        SensorArray array = setup.Array;
        double foreshortening = array.IsLinear ? double.CosPi((fitted.AngleDeg - array.BroadsideDeg) / 180) : 1;
        return turnDeg * Math.Abs(foreshortening) <= SameSourceBeams * array.BeamwidthDeg;
    }

    /// <summary>Where the first sensor was left out, the manifold says what it would have received.</summary>
    private void ReferToFirstSensor(Matrix<Complex> weights, int referenceSensor, FoundSource[] sources)
    {
        ComplexMatrix steering = Steer(setup.Manifold, sources);
        for (int d = 0; d < sources.Length; d++)
            weights.SetColumn(d, weights.Column(d) * Complex.Conjugate(steering[0, d] / steering[referenceSensor, d]));
    }
}

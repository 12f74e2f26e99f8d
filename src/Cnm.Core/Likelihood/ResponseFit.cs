using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Likelihood.Search;
using Cnm.Signals;
using MathNet.Numerics.LinearAlgebra;

namespace Cnm.Likelihood;

/// <summary>What the best fit of a scene says of its sources, in the units of the scene's covariance.</summary>
/// <param name="Sources">Where the fit puts them.</param>
/// <param name="Waves">A column for each: its steering vector with all fitted effects, times its amplitude.</param>
/// <param name="Noise">The noise's covariance.</param>
internal sealed record FittedResponses(FoundSource[] Sources, Matrix<Complex> Waves, Matrix<Complex> Noise);

/// <summary>Fits the likelihood from known directions, to learn how the array responds to each.</summary>
internal sealed class ResponseFit(IManifold manifold, Expectations expectations, ScanGrid reach)
{
    // A source that the fit silences keeps this share of the unit amplitude, so that its vector has a direction.
    private const double LeastAmplitude = 1e-6;

    private readonly HypothesisSearches searches = new(manifold, expectations, reach, isThorough: true);

    /// <summary>The responses in the order of the given sources, or null if no hypothesis could be fitted.</summary>
    /// <param name="scene">The cleaned scene.</param>
    /// <param name="sources">The sources. Where none has an elevation, they are paired by their bearings alone.</param>
    /// <param name="startsThere">Whether the search starts from them, and not from the classical methods.</param>
    public FittedResponses? Fit(SceneStatistics scene, FoundSource[] sources, bool startsThere)
    {
        FoundSource[] start = [.. sources.Select(source => source with { AngleDeg = reach.Clamp(source.AngleDeg) })];
        FoundSource.Sort(start);
        HypothesisSearch search = searches.For(sources.Length);
        search.Run(scene, startsThere ? start : []);
        search.Temper();
        if (search.Best is not { } best)
            return null;

        var partners = new int[sources.Length];
        bool hasElevations = sources.Any(source => source.ElevationDeg != 0);
        Assignment.Match(DirectionsOf(best.Sources, hasElevations), DirectionsOf(sources, hasElevations), partners);

        CovarianceModel model = search.Fitter.Model;
        model.Predict(best.Parameters);
        var waves = new ComplexMatrix(model.Sensors, sources.Length);
        for (int d = 0; d < sources.Length; d++)
            waves[d].Set(model.Steering[partners[d]], AmplitudeOf(model, partners[d]));

        FoundSource[] fitted = Array.ConvertAll(partners, partner => best.Sources[partner]);
        return new FittedResponses(fitted, waves.ToMathNet(), model.Noise.ToMathNet());
    }

    private static Direction[] DirectionsOf(FoundSource[] sources, bool withElevations) =>
        Array.ConvertAll(sources, source => withElevations ? source.Direction : new Direction(source.AngleDeg));

    private static double AmplitudeOf(CovarianceModel model, int source)
    {
        double amplitude = LeastAmplitude;
        for (int waveform = 0; waveform < model.Waveforms; waveform++)
            amplitude = double.Hypot(amplitude, model.Factor[source, waveform].Magnitude);
        return amplitude;
    }
}

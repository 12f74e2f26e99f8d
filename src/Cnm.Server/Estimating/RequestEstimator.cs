using Cnm.Estimation;
using Cnm.IO;
using Cnm.IO.Selection;
using Cnm.Serving.Pool;

namespace Cnm.Server.Estimating;

/// <summary>
/// Estimates one request's scenes: through the engine pool, unless the request asks for more than a row can say.
/// </summary>
internal sealed class RequestEstimator
{
    private readonly ServedModel served;
    private readonly LoadedModel model;
    private readonly EstimateQuery query;
    private readonly bool wantsElevation;
    private readonly int? ownSources;

    // Null where the pool serves.
    private readonly CaptureEstimator? own;

    public RequestEstimator(ServedModel served, EstimateQuery query, RequestInput input)
    {
        this.served = served;
        this.query = query;
        model = served.Current;
        wantsElevation = query.Elevation ?? served.GivesElevation;
        if (SuitsPool(input))
            return;

        // A model is for narrowband captures, so sound is estimated as if none had been chosen.
        bool isSound = IsSound(input);
        if (isSound && input.Array is null)
            throw new CnmInputException(
                "Audio needs the microphones' positions. Send a CSV of x,y in metres as the part "
                    + $"'{Upload.PositionsPart}' of a form, or give array and frequency in the query. "
                    + "If the channels are I and Q, give datatype=iq."
            );

        bool usesModel = served.WasChosen && !isSound;
        if (usesModel)
            model.Pipeline.CheckSamplesAreUnchanged();

        EstimatorOptions basis = usesModel ? model.Directions.EstimatorOptions : new EstimatorOptions();
        EstimatorOptions options = basis with
        {
            Method = query.Method ?? basis.Method,
            View = query.View ?? basis.View,
            Elevation = wantsElevation,
            Explain = query.Explain,
        };
        own = new CaptureEstimator(input.Capture, options, input.Array);

        bool usesSavedCount = usesModel && !query.AsksForCount;
        ownSources = query.Sources ?? (usesSavedCount ? model.Directions.Options.Sources : null);
    }

    public DoaEstimate Estimate(Snapshots scene)
    {
        if (own is not null)
            return own.Estimate(scene, ownSources, query.Rule);

        // Selecting can hide a fault such as clipping, and a row cannot carry word of it.
        DoaEstimate estimate = served.Estimate(scene, query.Sources);
        IReadOnlyList<string> hidden = SceneOrigin.Of(scene)?.Warnings ?? [];
        return hidden.Count == 0 ? estimate : estimate with { Warnings = [.. hidden.Union(estimate.Warnings)] };
    }

    /// <summary>None where a pipeline changes the samples, since they would not be those of its answer.</summary>
    public SceneSpectra Spectra(Snapshots scene, int sources)
    {
        if (own is not null)
            return own.Spectra(scene, sources);
        return model.Pipeline.ChangesSamples
            ? new SceneSpectra([])
            : SceneSpectra.Of(model.Directions.Estimator, scene, sources);
    }

    // Slow real samples may be sound or a narrow band, and then the way in which the array is given decides.
    private static bool IsSound(RequestInput input) =>
        input.Capture.MayBeNarrowband ? input.Array?.SuitsAudio == true : input.Capture.IsAudio;

    private bool SuitsPool(RequestInput input)
    {
        Capture capture = input.Capture;
        bool keepsSettings = query is { Method: null, View: null, Rule: CountRule.Auto, Explain: false };
        bool keepsElevation = wantsElevation == model.Directions.EstimatorOptions.Elevation;
        bool overrulesCount = query.AsksForCount && model.Directions.Options.Sources is not null;
        bool fitsRow = !capture.IsAudio && capture.Options.Layout != CaptureLayout.Covariance;

        // The array that a file states outranks the default model's, but not a chosen one's.
        bool hasOwnArray = input.Array is not null || (capture.FirstOrigin.Array is not null && !served.WasChosen);
        bool fitsArray = !hasOwnArray && capture.Sensors == model.Directions.Estimator.Array.Sensors;
        return keepsSettings && keepsElevation && !overrulesCount && fitsRow && fitsArray;
    }
}

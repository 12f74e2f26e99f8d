using Cnm.Geometry;
using Cnm.Training.Calibration;

namespace Cnm.Training;

/// <summary>Trains models. Both calls block until the model is done, and write a checkpoint if cancelled.</summary>
public static class CnmTrainer
{
    /// <summary>Trains on a simulated scenario.</summary>
    /// <exception cref="CnmInputException">The scenario, the options or the checkpoint cannot be used.</exception>
    public static CnmModel Train(
        Scenario scenario,
        TrainingOptions? options = null,
        IProgress<TrainingProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new TrainingOptions();
        options.Validate();
        var run = new TrainingRun(options, progress);
        var info = ModelInfo.For(scenario, options.Recipe, options.Width, options.Seed);
        return run.Train(new TrainingData(info, new NominalManifold(scenario.Array), []), cancellation);
    }

    /// <summary>
    /// Fits a real array: estimates its response from labelled captures, then trains on scenes simulated from that
    /// response. The model's <see cref="CnmModel.Calibration"/> gives its held-out error and the captures left out.
    /// If all the captures have elevations, the response is fitted over the sphere.
    /// </summary>
    /// <param name="array">The array's nominal geometry.</param>
    /// <param name="captures">Captures of one source or several, which together cover the field of view.</param>
    /// <param name="options">How to train.</param>
    /// <param name="progress">Hears of the run about twice a second.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <exception cref="CnmInputException">
    /// A capture or its labels cannot be used, or the labels do not explain the captures.
    /// </exception>
    public static CnmModel Fit(
        SensorArray array,
        IEnumerable<LabelledScene> captures,
        TrainingOptions? options = null,
        IProgress<TrainingProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var fit = new ArrayFit(array, captures, options ?? new TrainingOptions(), progress, cancellation);
        return fit.Train(cancellation).Model;
    }
}

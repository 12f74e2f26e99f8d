using Cnm.Classical;
using Cnm.Estimation;
using Cnm.Geometry;
using Cnm.Networks;

namespace Cnm.Training.Calibration;

/// <summary>A model of a real array, with what it made of the captures that were held out.</summary>
internal sealed record FittedModel(CnmModel Model, IReadOnlyList<HeldOutResidual> Residuals);

/// <summary>
/// Fits a model to captures in two steps, so that a caller can report the first before the second takes its minutes.
/// </summary>
internal sealed class ArrayFit
{
    // The network trains for up to this many sources, or as many as a capture has.
    private const int UsualMostSources = 4;
    private const double UsualSeparationDeg = 2;

    // The simulated errors average the measured one, within what the likelihood can work with.
    private const double MinResidualError = 0.02;
    private const double MaxResidualError = 0.3;

    // Beyond either, the captures hold echoes that the likelihood does not know.
    private const double MaxCleanError = 0.1;
    private const double MaxCleanWarnedShare = 0.05;

    // Over the sphere and among echoes, the likelihood takes a tenth of a second for each capture.
    private const int EnoughCapturesOnSphere = 60;

    private readonly TrainingRun run;
    private readonly TrainingData data;
    private readonly ArrayCalibration calibration;

    /// <summary>Estimates the array's response.</summary>
    /// <exception cref="CnmInputException">A capture cannot be used, or the labels do not explain them.</exception>
    public ArrayFit(
        SensorArray array,
        IEnumerable<LabelledScene> captures,
        TrainingOptions options,
        IProgress<TrainingProgress>? progress,
        CancellationToken cancellation
    )
    {
        options.Validate();
        run = new TrainingRun(options, progress);
        LabelledScene[] scenes = Labelling.ForFit(array, captures);

        // Refuses what no model can be made for before the costly part.
        ModelInfo.For(Scenario.Named("sources", array), options.Recipe, options.Width);
        calibration = ArrayCalibration.Fit(array, scenes, cancellation);

        var scenario = new Scenario("captures", array, ConditionsOf(array, scenes));
        var info = ModelInfo.For(scenario, options.Recipe, options.Width, options.Seed);
        data = new TrainingData(info, calibration.Response.Manifold, scenes) { LeftOut = calibration.LeftOut };
    }

    /// <summary>The indices of the captures that contradict the rest.</summary>
    public IReadOnlyList<int> LeftOut => calibration.LeftOut;

    /// <summary>Trains the network on that response, and tries the whole on the held-out captures.</summary>
    public FittedModel Train(CancellationToken cancellation)
    {
        CnmModel trained = run.Train(data, cancellation);

        // A baseline has learned the response itself, so nothing can be held out from it.
        HeldOutAnswers answers = calibration.Plain;
        HeldOutErrors? errors = null;
        if (trained.Info.IsCnm)
            (answers, errors) = TryLikelihood(trained, cancellation);

        bool isOverSphere = calibration.Validation.IsOverSphere;
        var summary = new CalibrationSummary(
            calibration.Response.Correction.Name(),
            answers.ByPlacement.Count,
            answers.BearingErrorDeg,
            calibration.Nominal.BearingErrorDeg,
            LeftOut
        )
        {
            HeldOutErrorOnSphereDeg = isOverSphere ? answers.ErrorsDeg.Average() : null,
            NominalErrorOnSphereDeg = isOverSphere ? calibration.Nominal.ErrorsDeg.Average() : null,
        };
        ModelInfo info = errors is null
            ? trained.Info
            : trained.Info with
            {
                ValidationRmspeDeg = answers.ErrorsDeg.Average(),
            };
        var model = new CnmModel(info, trained.Weights, trained.BaseManifold, trained.Fusion)
        {
            Calibration = summary,
            HeldOut = errors,
            Echoes = errors is { UsesBeamformer: true } ? calibration.Echoes : null,
        };
        IEnumerable<HeldOutResidual> kept = Residuals(answers, calibration.Nominal, errors, isLeftOut: false);
        return new FittedModel(model, [.. kept, .. LeftOutResiduals(cancellation)]);
    }

    private static IDirectionFinder LikelihoodOn(CalibratedManifold manifold, CnmModel trained)
    {
        var model = new CnmModel(trained.Info, trained.Weights, manifold, trained.Fusion);
        ModelInfo info = model.Info;
        IDirectionFinder finder = Finders.Create(EstimatorSetup.From(new EstimatorOptions { Model = model }));
        return info.IsOverSphere ? finder : new FieldFirstFinder(finder, manifold, info.FieldOfView, info.ScanView);
    }

    private static IEnumerable<HeldOutResidual> Residuals(
        HeldOutAnswers fitted,
        HeldOutAnswers nominal,
        HeldOutErrors? errors,
        bool isLeftOut
    )
    {
        IEnumerable<Answer> fittedAnswers = fitted.ByPlacement.SelectMany(answers => answers);
        IEnumerable<Answer> nominalAnswers = nominal.ByPlacement.SelectMany(answers => answers);
        foreach ((Answer answer, Answer uncorrected) in fittedAnswers.Zip(nominalAnswers))
        {
            double bearingError = errors?.PlacementError(answer.Misfit) ?? double.NaN;
            double elevationError = errors?.PlacementElevationError(answer.Misfit) ?? double.NaN;
            foreach ((AnsweredSource source, AnsweredSource plain) in answer.Sources.Zip(uncorrected.Sources))
            {
                AngleResidual bearing = Residual(source.Bearing, plain.Bearing, bearingError);
                AngleResidual? elevation = source.Elevation is null
                    ? null
                    : Residual(source.Elevation, plain.Elevation!, elevationError);
                yield return new HeldOutResidual(bearing, elevation, answer.Misfit, isLeftOut);
            }
        }
    }

    private static AngleResidual Residual(AnsweredAngle fitted, AnsweredAngle nominal, double placementError) =>
        new(fitted.LabelDeg, fitted.ErrorDeg, fitted.StdDeg(placementError), nominal.ErrorDeg);

    private Conditions ConditionsOf(SensorArray array, LabelledScene[] scenes)
    {
        AngleRange field = calibration.Validation.FieldOf(calibration.Chosen);
        int mostLabels = scenes.Max(scene => scene.AnglesDeg.Count);
        int mostSources = Math.Max(Math.Min(UsualMostSources, array.Sensors - 1), mostLabels);
        double largestError = Math.Clamp(2 * calibration.ResidualError, MinResidualError, MaxResidualError);
        return new Conditions
        {
            Mixed = true,
            SnrDb = new Interval(-5, 35),
            Snapshots = new Interval(16, 1000),
            Sources = new Interval(1, mostSources),
            Correlation = new Interval(0, 1),
            PowerSpreadDb = new Interval(0, 20),
            ResidualError = new Interval(0, largestError),
            FieldOfView = field,
            Elevation = calibration.Validation.ElevationsDeg,
            MinSeparationDeg = Math.Min(UsualSeparationDeg, field.WidthDeg / (2 * mostSources)),
        };
    }

    // The network has seen every placement, but it only says where the likelihood starts.
    private (HeldOutAnswers Answers, HeldOutErrors Errors) TryLikelihood(
        CnmModel trained,
        CancellationToken cancellation
    )
    {
        CrossValidation validation = calibration.Validation;
        var answers = HeldOutAnswers.Of(
            validation.Placements,
            validation,
            calibration.Chosen,
            (manifold, _) => LikelihoodOn(manifold, trained),
            validation.IsOverSphere ? EnoughCapturesOnSphere : HeldOutAnswers.EnoughCaptures,
            cancellation
        );
        double warnedShare = answers
            .Weighted.Where(entry => (entry.Answer.Warnings & HeldOutErrorBars.MisfitWarnings) != 0)
            .Sum(entry => entry.Weight);
        bool holds = calibration.ResidualError < MaxCleanError && warnedShare < MaxCleanWarnedShare;

        bool usesBeamformer = PrefersBeamformer(answers, holds);
        if (usesBeamformer)
            answers = answers.WithLone(calibration.Plain.Lone());
        HeldOutErrors errors = ErrorBarFit.Of(answers, validation.Array.Sensors, holds, usesBeamformer);
        return (answers, errors with { ErrorsByElevation = calibration.ErrorsByElevation });
    }

    // Where its model does not hold, it is the likelihood that has to earn its place.
    private bool PrefersBeamformer(HeldOutAnswers likelihood, bool likelihoodHolds)
    {
        double[] byLikelihood = likelihood.Lone().ErrorsDeg;
        double[] byBeamformer = calibration.Plain.Lone().ErrorsDeg;
        if (byLikelihood.Length < 2)
            return false;
        return likelihoodHolds
            ? PairedTest.Beats(byBeamformer, byLikelihood)
            : !PairedTest.Beats(byLikelihood, byBeamformer);
    }

    private IEnumerable<HeldOutResidual> LeftOutResiduals(CancellationToken cancellation)
    {
        Placement[] placements = calibration.LeftOutPlacements;
        var fitted = HeldOutAnswers.Plain(placements, calibration.Validation, calibration.Chosen, cancellation);
        var nominal = HeldOutAnswers.Plain(placements, calibration.Validation, CrossValidation.Nominal, cancellation);
        return Residuals(fitted, nominal, errors: null, isLeftOut: true);
    }
}

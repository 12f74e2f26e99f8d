using Cnm.Networks;

namespace Cnm.Training;

/// <summary>The training loop. Its clock starts when it is made, so that a duration covers the preparation.</summary>
internal sealed class TrainingRun(TrainingOptions options, IProgress<TrainingProgress>? progress)
{
    private const int ValidationInterval = 500;
    private const double ReportSeconds = 0.5;

    // A large model's checkpoints come less often, so that they take a twentieth of the time at most.
    private const double WorkPerSave = 20;

    private readonly TrainingClock clock = new(options);
    private readonly ICheckpointStore? store = StoreOf(options);
    private readonly List<double> unreportedLosses = [];
    private double nextReportSeconds = ReportSeconds;
    private double nextSaveSeconds;

    public CnmModel Train(TrainingData data, CancellationToken cancellation)
    {
        Checkpoint checkpoint = Resume(data);
        data = data with { Field = checkpoint.Current.Field };
        if (clock.FractionAt(checkpoint.State.Step) < 1)
            checkpoint = Optimize(data, checkpoint, cancellation);
        return Finish(data, checkpoint, cancellation);
    }

    private static ICheckpointStore? StoreOf(TrainingOptions options)
    {
        if (options.Checkpoints is not null)
            return options.Checkpoints;
        return options.CheckpointPath is null ? null : new FileCheckpointStore(options.CheckpointPath);
    }

    private static CnmModel Finish(TrainingData data, Checkpoint last, CancellationToken cancellation)
    {
        Weights weights = last.Best ?? last.Current;
        ModelInfo info = data.Info with { Steps = last.Best is null ? last.State.Step : last.State.BestStep };
        var fusion = new Fusion();
        var model = new CnmModel(info, weights, data.Manifold, fusion);

        double errorDeg = last.State.BestDeg;
        if (info.HasGuideHead)
            (fusion, errorDeg) = FusionCalibration.Fit(data, model, cancellation);
        else if (last.Best is null)
            errorDeg = Validation.ErrorDeg(data, model, cancellation);
        return new CnmModel(info with { ValidationRmspeDeg = errorDeg }, weights, data.Manifold, fusion);
    }

    private Checkpoint Resume(TrainingData data)
    {
        string settings = Checkpoint.SettingsOf(data, options);
        byte[]? bytes = store?.Load();
        if (bytes is null)
            return new Checkpoint(new RunState(settings), Weights.Initial(data.Info));

        Checkpoint saved = Checkpoint.Parse(bytes);
        if (saved.State.Settings != settings || saved.Current.FirstMismatch(data.Info) is not null)
        {
            throw new CnmInputException(
                $"The checkpoint {options.CheckpointPath} is of a run with other settings or data. "
                    + "Repeat those to resume it, or delete it to start anew."
            );
        }

        clock.EarlierSeconds = saved.State.Seconds;
        return saved;
    }

    private Checkpoint Optimize(TrainingData data, Checkpoint start, CancellationToken cancellation)
    {
        using var learner = new Learner(data, start, options.Threads);
        nextSaveSeconds = clock.Seconds + options.CheckpointInterval.TotalSeconds;
        double fraction = clock.FractionAt(learner.State.Step);
        while (fraction < 1)
        {
            unreportedLosses.Add(learner.Step(fraction));
            fraction = clock.FractionAt(learner.State.Step);
            bool isLast = fraction >= 1;
            if (isLast || learner.State.Step % ValidationInterval == 0)
                learner.Validate();
            if (isLast || clock.Seconds > nextReportSeconds)
                Report(learner.State, fraction);

            bool isCancelled = cancellation.IsCancellationRequested;
            if (isCancelled || clock.Seconds > nextSaveSeconds)
                Save(learner);
            if (isCancelled)
                throw new OperationCanceledException(cancellation);
        }

        return learner.ToCheckpoint(clock.Seconds);
    }

    private void Report(RunState state, double fraction)
    {
        var standing = new TrainingProgress(state.Step, fraction, unreportedLosses.Average(), state.LatestDeg);
        progress?.Report(standing with { Validations = state.Validations });
        unreportedLosses.Clear();
        nextReportSeconds = clock.Seconds + ReportSeconds;
    }

    private void Save(Learner learner)
    {
        double startSeconds = clock.Seconds;
        store?.Save(learner.ToCheckpoint(startSeconds).ToBytes());
        double savingSeconds = clock.Seconds - startSeconds;
        nextSaveSeconds = clock.Seconds + options.CheckpointInterval.TotalSeconds + (WorkPerSave * savingSeconds);
    }
}

using Cnm.Networks;

namespace Cnm.Training;

/// <summary>A network in libtorch with its optimiser and its batches, from one checkpoint to the next.</summary>
internal sealed class Learner : IDisposable
{
    private readonly TrainingData data;
    private readonly Parameters weights;
    private readonly Adam optimizer;
    private readonly BatchQueue batches;
    private Weights? best;

    public Learner(TrainingData data, Checkpoint start, int threads)
    {
        this.data = data;
        weights = new Parameters(data.Info, start.Current);
        optimizer = new Adam(weights.Flat, Schedule.Of(data.Info.Recipe), start.Mean, start.Square);
        batches = new BatchQueue(data, fillAhead: threads > 1);
        best = start.Best;
        State = start.State;
    }

    public RunState State { get; private set; }

    /// <summary>Takes one step at the rate for a fraction of the run, and returns its loss.</summary>
    public float Step(double fraction)
    {
        using var scope = torch.NewDisposeScope();
        weights.BeginPass();
        Tensor loss = batches.Take(State.Step).Loss(weights);
        loss.backward();
        optimizer.Step(State.Step, fraction);
        State = State with { Step = State.Step + 1 };
        return loss.item<float>();
    }

    public void Validate()
    {
        Weights current = weights.ToWeights();
        var model = new CnmModel(data.Info, current, data.Manifold, new Fusion());
        double errorDeg = Validation.ErrorDeg(data, model, CancellationToken.None);
        var point = new ValidationPoint(State.Step, errorDeg);
        State = State with { LatestDeg = errorDeg, Validations = [.. State.Validations, point] };

        // The fast recipe's rate decays to zero, so its last weights are its best.
        if (data.Info.Recipe != Recipe.Fast && State.LatestDeg < State.BestDeg)
        {
            State = State with { BestDeg = State.LatestDeg, BestStep = State.Step };
            best = current;
        }
    }

    public Checkpoint ToCheckpoint(double seconds)
    {
        RunState state = State with { Seconds = seconds };
        return new Checkpoint(state, weights.ToWeights(), best, optimizer.Mean.ToArray(), optimizer.Square.ToArray());
    }

    public void Dispose()
    {
        batches.Dispose();
        optimizer.Dispose();
        weights.Dispose();
    }
}

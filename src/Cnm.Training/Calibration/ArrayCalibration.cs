using Cnm.Geometry;
using Cnm.Kernels;
using MathNet.Numerics.Statistics;

namespace Cnm.Training.Calibration;

/// <summary>A real array's response, estimated from labelled captures and tried on those held out.</summary>
internal sealed class ArrayCalibration
{
    // A wrong capture spoils its neighbours' predictions too, and a second round lets those back in.
    private const int MaxRounds = 3;

    // Labels that have nothing to do with the captures come to one by either measure. Strong echoes come to a half.
    private const double MaxUnexplained = 0.7;
    private const double MaxErrorOverGuess = 0.7;

    // A fit to this many placements takes on only a few percent of their echoes, so it need only be ahead.
    private const int ManyPlacements = 12;

    // A correction that removes most of the misfit helps with several sources, even if a lone one stays where it was.
    private const double HelpfulMisfitRatio = 0.1;
    private const double NegligibleBeamwidths = 0.005;

    private ArrayCalibration(
        Placement[] all,
        HashSet<int> leftOut,
        CrossValidation validation,
        int candidate,
        CancellationToken cancellation
    )
    {
        Validation = validation;
        Nominal = HeldOutAnswers.Plain(validation.Placements, validation, CrossValidation.Nominal, cancellation);
        var corrected = HeldOutAnswers.Plain(validation.Placements, validation, candidate, cancellation);
        Readout readout = BestReadout(corrected, candidate, cancellation);
        RefuseUnlessExplained(readout.Answers, candidate);
        Readout uncorrected = BestReadout(Nominal, CrossValidation.Nominal, cancellation);
        if (!IsWorthwhile(readout.Answers, uncorrected.Answers, candidate))
        {
            candidate = CrossValidation.Nominal;
            readout = uncorrected;
        }

        Chosen = candidate;
        Plain = readout.Answers;
        Response = validation.FitOnAll(candidate);
        ErrorsByElevation = InterpolationErrors.Of(Response, validation.Placements, validation.FieldOf(candidate));
        if (readout.WhitensEchoes)
            Echoes = EchoCovariance.Of(Response.Manifold, validation.Placements.Where(p => p.Sightings.Length == 1));
        ResidualError = Math.Sqrt(Math.Max(validation.MeanUnexplained(candidate) - validation.MeanNoise(), 0));

        HashSet<int> kept = [.. Enumerable.Range(0, all.Sum(placement => placement.Captures.Count)).Except(leftOut)];
        LeftOut = [.. leftOut.Order()];
        LeftOutPlacements = Placement.Without(all, kept);
    }

    public CrossValidation Validation { get; }

    /// <summary>The candidate of <see cref="Validation"/> that was chosen.</summary>
    public int Chosen { get; }

    /// <summary>That candidate, fitted on every capture that was kept.</summary>
    public Candidate Response { get; }

    /// <summary>The response's relative error at placements that it has not seen.</summary>
    public double ResidualError { get; }

    /// <summary>What it adds to that away from the labels' elevations: see <see cref="InterpolationErrors"/>.</summary>
    public double[]? ErrorsByElevation { get; }

    /// <summary>The indices of the captures that contradict the rest.</summary>
    public IReadOnlyList<int> LeftOut { get; }

    public Placement[] LeftOutPlacements { get; }

    /// <summary>What maximum likelihood answers with no correction.</summary>
    public HeldOutAnswers Nominal { get; }

    /// <summary>What it answers with the chosen one, whitened by any <see cref="Echoes"/>.</summary>
    public HeldOutAnswers Plain { get; }

    /// <summary>The covariance of the echoes, where whitening by it gives lone sources better answers.</summary>
    public ComplexMatrix? Echoes { get; }

    /// <exception cref="CnmInputException">A capture cannot be used, or the labels do not explain them.</exception>
    public static ArrayCalibration Fit(
        SensorArray array,
        IReadOnlyList<LabelledScene> scenes,
        CancellationToken cancellation
    )
    {
        Placement[] all = Placement.Group(CalibrationCapture.Read(array, scenes));
        int[] folds = [.. all.Select(placement => placement.Fold).Distinct()];
        HashSet<int> leftOut = [];
        var validation = new CrossValidation(array, all, folds, cancellation);
        int candidate = validation.Choose();
        for (int round = 0; round < MaxRounds; round++)
        {
            HashSet<int> contradicting = Contradictions.Find(all, validation, candidate);
            Placement[] kept = Placement.Without(all, contradicting);
            bool leavesEnough = kept.DistinctBy(placement => placement.Fold).Count() >= MeasuredField.FewestBearings;
            if (contradicting.SetEquals(leftOut) || !leavesEnough)
                break;

            leftOut = contradicting;
            validation = new CrossValidation(array, kept, folds, cancellation);
            candidate = validation.Choose();
        }

        return new ArrayCalibration(all, leftOut, validation, candidate, cancellation);
    }

    private static bool IsBetter(HeldOutAnswers challenger, HeldOutAnswers holder)
    {
        bool isAhead = challenger.ErrorsDeg.Average() < holder.ErrorsDeg.Average();
        bool hasMany = challenger.ByPlacement.Count >= ManyPlacements;
        return (hasMany && isAhead) || PairedTest.Beats(challenger.ErrorsDeg, holder.ErrorsDeg);
    }

    // It is elevations that echoes pull to one side, so only a fit over the sphere tries whitening by them.
    private Readout BestReadout(HeldOutAnswers plain, int candidate, CancellationToken cancellation)
    {
        HeldOutAnswers lone = plain.Lone();
        if (!Validation.IsOverSphere || lone.ByPlacement.Count < MeasuredField.FewestBearings)
            return new Readout(plain, WhitensEchoes: false);

        var whitened = HeldOutAnswers.AmongEchoes(Validation, candidate, cancellation);
        bool helps = IsBetter(whitened, lone);
        return new Readout(helps ? plain.WithLone(whitened) : plain, helps);
    }

    // Choosing by the misfit uses every sensor's evidence, but what counts in the end is the direction.
    private bool IsWorthwhile(HeldOutAnswers corrected, HeldOutAnswers uncorrected, int candidate)
    {
        if (IsBetter(corrected, uncorrected))
            return true;

        double lossDeg = corrected.ErrorsDeg.Average() - uncorrected.ErrorsDeg.Average();
        double misfitRatio =
            Validation.MeanUnexplained(candidate) / Validation.MeanUnexplained(CrossValidation.Nominal);
        return misfitRatio < HelpfulMisfitRatio && lossDeg < NegligibleBeamwidths * Validation.Array.BeamwidthDeg;
    }

    // Two sensors can explain much of any capture, so the bearings must also be better than guesses.
    private void RefuseUnlessExplained(HeldOutAnswers answers, int candidate)
    {
        double unexplained = Validation.MeanUnexplained(candidate);
        double errorDeg = answers.ErrorsDeg.Median();
        if (unexplained < MaxUnexplained && errorDeg < MaxErrorOverGuess * GuessErrorDeg())
            return;

        throw new CnmInputException(
            "The labels do not match the captures: no array response predicts the held-out ones. "
                + $"The best leaves {100 * unexplained:0}% unexplained, and errs by {errorDeg:0.#}°. "
                + "Check that labels are in degrees and in the captures' order, that the angles lie close enough, "
                + "and the array's description. If the receivers start with new phases, give a --reference."
        );
    }

    // The median distance between the labels of two placements.
    private double GuessErrorDeg()
    {
        const int EnoughLabels = 200;
        Direction[] labels = [.. Validation.Placements.SelectMany(placement => placement.Captures[0].Labels)];
        Direction[] some = [.. labels.Chunk(Math.Max(labels.Length / EnoughLabels, 1)).Select(chunk => chunk[0])];
        return some.SelectMany((first, i) => some[..i].Select(first.AngleToDeg)).Median();
    }

    private sealed record Readout(HeldOutAnswers Answers, bool WhitensEchoes);
}

using Cnm.Networks;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Cnm.Training.Calibration;

/// <summary>Sets the error bars and the warning's threshold from held-out answers.</summary>
internal static class ErrorBarFit
{
    // Echoes give errors heavy tails, so they are taken to follow Student's t. A few gross errors then do not stretch
    // every bar. Two standard errors are to hold 95% of it, which is 2.78 times its scale.
    private const double DegreesOfFreedom = 4;
    private const double ScalePerStd = 2 / 2.776;

    // Five placements say little about the factor, so it has a log-normal prior: within about twice the value that
    // errors spread evenly over the sensors would give. It is sought to a hundredth, across ten such deviations.
    private const double PriorLogSpread = 0.7;
    private const double SearchedLogSpread = 10 * PriorLogSpread;
    private const double LogStep = 0.01;

    // A misfit of few dimensions is mostly chance, so the typical one counts as this many. It always counts half, since
    // a few echoes are few dimensions on any array.
    private const double TypicalDimensions = 4;
    private const double MaxSceneShare = 0.5;

    // Labels and single-precision samples are never better than this.
    private const double MinTypicalMisfit = 1e-5;

    // The warning stands clear of what held-out captures show, even where five placements hardly show the tail. A
    // misfit under the floor moves no bearing far.
    private const double UpperShare = 0.9;
    private const double TimesUpper = 1.5;
    private const double TimesTypical = 3;
    private const double MinWarnedMisfit = 0.1;

    public static HeldOutErrors Of(HeldOutAnswers answers, int sensors, bool likelihoodHolds, bool usesBeamformer)
    {
        double typical = Math.Max(MisfitQuantile(answers, 0.5), MinTypicalMisfit);
        double unusual = Math.Max(TimesTypical * typical, TimesUpper * MisfitQuantile(answers, UpperShare));
        double maxMisfit = Math.Max(unusual, MinWarnedMisfit);

        // Of the 2(M − 1) real dimensions of an error, one moves each angle and the others show as misfit.
        bool hasElevations = answers.ByPlacement[0][0].Sources[0].Elevation is not null;
        int dimensions = (2 * (sensors - 1)) - (hasElevations ? 2 : 1);
        double sceneShare = Math.Min(dimensions / (dimensions + TypicalDimensions), MaxSceneShare);
        var errors = new HeldOutErrors(typical, sceneShare, maxMisfit, StdScale: 1, likelihoodHolds, usesBeamformer);
        return errors with
        {
            StdScale = ScaleOf(answers, source => source.Bearing, errors, dimensions),
            ElevationStdScale = hasElevations
                ? ScaleOf(answers, source => source.Elevation!, errors, dimensions)
                : null,
        };
    }

    // The factor that makes one angle's error bars as wide as its errors, where that of the unscaled errors is one.
    private static double ScaleOf(
        HeldOutAnswers answers,
        Func<AnsweredSource, AnsweredAngle> angleOf,
        HeldOutErrors unscaled,
        int dimensions
    )
    {
        double evenScale = 1 / (ScalePerStd * Math.Sqrt(ChiSquared.InvCDF(dimensions, 0.5)));
        int placements = answers.ByPlacement.Count;
        double logRatio = Generate.LinearRange(-SearchedLogSpread, LogStep, SearchedLogSpread).MinBy(Cost);

        // A spread that is fitted to n placements comes out small, as a variance does when it is divided by n.
        double bessel = Math.Sqrt(placements / (placements - 1.0));
        return bessel * evenScale * Math.Exp(logRatio);

        double Cost(double log)
        {
            HeldOutErrors scaled = unscaled with { StdScale = evenScale * Math.Exp(log) };
            return (placements * NegativeLogLikelihood(answers, angleOf, scaled))
                + (Math.Pow(log / PriorLogSpread, 2) / 2);
        }
    }

    private static double NegativeLogLikelihood(
        HeldOutAnswers answers,
        Func<AnsweredSource, AnsweredAngle> angleOf,
        HeldOutErrors errors
    )
    {
        double sum = 0;
        foreach ((Answer answer, double weight) in answers.Weighted)
        {
            foreach (AnsweredAngle angle in answer.Sources.Select(angleOf))
            {
                double scaleDeg = ScalePerStd * angle.StdDeg(errors.PlacementError(answer.Misfit));
                double t = angle.ErrorDeg / scaleDeg;
                double tail = (DegreesOfFreedom + 1) / 2 * Math.Log(1 + (t * t / DegreesOfFreedom));
                sum += weight * (Math.Log(scaleDeg) + tail) / answer.Sources.Length;
            }
        }

        return sum;
    }

    private static double MisfitQuantile(HeldOutAnswers answers, double share)
    {
        double misfit = 0;
        double below = 0;
        foreach ((Answer answer, double weight) in answers.Weighted.OrderBy(entry => entry.Answer.Misfit))
        {
            misfit = answer.Misfit;
            below += weight;
            if (below >= share)
                break;
        }

        return misfit;
    }
}

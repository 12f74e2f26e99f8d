using Cnm.Estimation;
using Cnm.Geometry;
using Cnm.Networks;
using Cnm.Signals;
using Cnm.Simulation;
using MathNet.Numerics.Statistics;

namespace Cnm.Training;

/// <summary>
/// Sets a model's <see cref="Fusion"/> on validation scenes: the weights with the least RMSPE, then error bars that
/// cover.
/// </summary>
internal static class FusionCalibration
{
    // A short run does not pay for a long calibration, so it gets a scene for each step, within these bounds.
    private const int FewestScenes = Validation.Scenes / 4;
    private const int MostScenes = 3 * Validation.Scenes;

    // The share of errors that two standard errors should hold.
    private const double Coverage = 0.945;

    // The narrowband likelihood's error bars are right wherever a scene can be solved, and the other scenes must not
    // stretch them.
    private const double MinStdScale = 0.9;
    private const double MaxNarrowbandStdScale = 1.1;
    private const double MaxWidebandStdScale = 5;

    // Keeps the fit near the weights of independent estimates wherever the scenes say nothing.
    private const double Stiffness = 2e-4;

    // The slopes stay such that a likelihood far sharper than any in training still wins.
    private const double MinRatioSlope = 1.5;
    private const double MinSizeSlope = 0;

    // No validation scene shows how wrong a guide can be beyond its training, so disagreement always costs it
    // something. The wideband search may stop in a wrong minimum, and there a guide that disagrees is often right.
    private const double MinNarrowbandDisagreementSlope = 0.25;
    private const double MinWidebandDisagreementSlope = 0;

    // The compass search ends at steps and gains in the log error that no estimate would show.
    private const double SmallestStep = 0.05;
    private const double SmallestGain = 1e-5;

    // A guide this unsure gets no weight.
    private const double IgnoredStdDeg = 1e3;

    // A slope of one half gives the guide the Gaussian likelihood of its distance from the fit.
    private static readonly Fusion Independent = new() { DisagreementSlope = 0.5 };

    /// <returns>The weights, and the mean RMSPE that they give.</returns>
    public static (Fusion Fusion, double ErrorDeg) Fit(
        TrainingData data,
        CnmModel model,
        CancellationToken cancellation
    )
    {
        Trial[][] scenes = RunTrials(data, model, cancellation);
        bool isNarrowband = data.Info.Training.Carrier is null;
        Fusion fusion = Minimize(scenes, isNarrowband ? MinNarrowbandDisagreementSlope : MinWidebandDisagreementSlope);

        double errorInStds = scenes
            .SelectMany(scene => scene)
            .Select(trial => Math.Abs(trial.ErrorDeg(fusion)) / trial.Blend(fusion).StdDeg)
            .Quantile(Coverage);
        double maxScale = isNarrowband ? MaxNarrowbandStdScale : MaxWidebandStdScale;
        double scale = Math.Clamp(errorInStds / 2, MinStdScale, maxScale);
        return (fusion with { StdScale = Math.Round(scale, 3) }, MeanRmspeDeg(scenes, fusion));
    }

    private static Fusion Minimize(Trial[][] scenes, double minDisagreementSlope)
    {
        Fusion best = Independent;
        double step = 1;
        while (step > SmallestStep)
        {
            Fusion next = Neighbours(best, step, minDisagreementSlope).MinBy(fusion => Cost(scenes, fusion))!;
            if (Cost(scenes, next) < Cost(scenes, best) - SmallestGain)
                best = next;
            else
                step /= 2;
        }

        return best;
    }

    private static IEnumerable<Fusion> Neighbours(Fusion fusion, double step, double minDisagreementSlope)
    {
        foreach (double change in new[] { step, -step })
        {
            yield return fusion with
            {
                Offset = fusion.Offset + change,
            };
            yield return fusion with
            {
                RatioSlope = Math.Max(fusion.RatioSlope + change, MinRatioSlope),
            };
            yield return fusion with
            {
                SizeSlope = Math.Max(fusion.SizeSlope + change, MinSizeSlope),
            };
            yield return fusion with
            {
                DisagreementSlope = Math.Max(fusion.DisagreementSlope + change, minDisagreementSlope),
            };
        }
    }

    private static double Cost(Trial[][] scenes, Fusion fusion)
    {
        double squaredDistance =
            Math.Pow(fusion.Offset - Independent.Offset, 2)
            + Math.Pow(fusion.RatioSlope - Independent.RatioSlope, 2)
            + Math.Pow(fusion.SizeSlope - Independent.SizeSlope, 2)
            + Math.Pow(fusion.DisagreementSlope - Independent.DisagreementSlope, 2);
        return Math.Log(MeanRmspeDeg(scenes, fusion)) + (Stiffness * squaredDistance);
    }

    private static double MeanRmspeDeg(Trial[][] scenes, Fusion fusion) =>
        scenes.Average(scene => Math.Sqrt(scene.Average(trial => Math.Pow(trial.ErrorDeg(fusion), 2))));

    private static Trial[][] RunTrials(TrainingData data, CnmModel model, CancellationToken cancellation)
    {
        var setup = EstimatorSetup.From(new EstimatorOptions { Model = model });
        var finder = (CnmFinder)Finders.Create(setup);
        var generator = new SceneGenerator(data.Manifold, data.Info.Training, data.ValidationSeed);
        var statistics = new SceneStatistics(model.Array.Sensors);

        var scenes = new Trial[Math.Clamp(model.Info.Steps, FewestScenes, MostScenes)][];
        for (int index = 0; index < scenes.Length; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            generator.Generate(index);
            scenes[index] = RunTrial(finder, statistics.Observe(generator.Samples), generator.Truth.Sources);
        }

        return scenes;
    }

    private static Trial[] RunTrial(CnmFinder finder, Observation scene, ReadOnlySpan<SourcePoint> sources)
    {
        var fitted = new FoundSource[sources.Length];
        Span<FoundSource> guided = new FoundSource[sources.Length];
        finder.FindBoth(scene, fitted, ref guided);

        FoundSource[] truth = Array.ConvertAll(sources.ToArray(), source => new FoundSource(source.AngleDeg));
        FoundSource.Align(truth, fitted);
        var trials = new Trial[sources.Length];
        for (int d = 0; d < trials.Length; d++)
        {
            FoundSource guide = guided.IsEmpty ? fitted[d] with { StdDeg = IgnoredStdDeg } : guided[d];
            trials[d] = new Trial(fitted[d], guide, finder.WasPlainFit, truth[d]);
        }

        return trials;
    }

    private sealed record Trial(FoundSource Fitted, FoundSource Guide, bool IsPlainFit, FoundSource Truth)
    {
        public FoundSource Blend(Fusion fusion) => fusion.Blend(Fitted, Guide, IsPlainFit);

        public double ErrorDeg(Fusion fusion) => Blend(fusion).OffsetFrom(Truth);
    }
}

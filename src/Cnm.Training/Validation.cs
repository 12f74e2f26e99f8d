using Cnm.Estimation;
using Cnm.Scoring;

namespace Cnm.Training;

/// <summary>Scores a network on simulated scenes that it has not seen, with the code that will predict.</summary>
internal static class Validation
{
    public const int Scenes = 1024;

    // A scan of the sphere takes ten times as long as one of the plane.
    private const int ScenesOnSphere = Scenes / 4;

    public static double ErrorDeg(TrainingData data, CnmModel model, CancellationToken cancellation)
    {
        DoaMethod method = model.Info.Recipe switch
        {
            Recipe.Fast when model.Info.HasGuideHead => DoaMethod.CnmGuidedPeaks,
            Recipe.Fast or Recipe.Paper => DoaMethod.CnmMusic,
            _ => model.Info.DefaultMethod,
        };
        bool isOverSphere = model.Info.IsOverSphere;
        int scenes = isOverSphere ? ScenesOnSphere : Scenes;
        var setup = EstimatorSetup.From(
            new EstimatorOptions
            {
                Model = model,
                Method = method,
                Elevation = isOverSphere,
            }
        );
        var trials = new MonteCarlo(data.Manifold, data.Info.Training, data.ValidationSeed, [setup]);
        Span<SceneScore> score = stackalloc SceneScore[1];
        double sum = 0;
        for (int index = 0; index < scenes; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            trials.Score(index, score);
            sum += score[0].ErrorDeg;
        }

        return sum / scenes;
    }
}

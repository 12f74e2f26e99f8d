using Cnm.Networks;
using static TorchSharp.torch.nn.functional;

namespace Cnm.Training.Losses;

/// <summary>
/// The fast recipe. A scene costs the guide far less than it costs the field, so the guide sees more of them.
/// Over the sphere the guide is not learned, and the field's scenes are all.
/// </summary>
internal sealed class FastBatch(TrainingData data) : IBatch
{
    private const int FieldScenes = IBatch.PaperScenes;

    // In the same time, more steps of this many teach the guide more than fewer steps of twice as many. A run of the
    // first release goes on as it began.
    private const int GuideScenes = 2 * FieldScenes;
    private const int GuideScenesOfPlainField = 4 * FieldScenes;

    // The weights of the guide's losses beside the field's, which is in nats.
    private const double AngleWeight = 20;
    private const double ErrorBarWeight = 0.05;
    private const double RangeWeight = 0.5;
    private const double CarrierWeight = 3;

    private readonly int length = CovarianceFeatures.LengthOf(data.Info);
    private readonly CovarianceFeatures extractor = new(data.Info);
    private readonly float[] features = new float[ScenesOf(data) * CovarianceFeatures.LengthOf(data.Info)];
    private readonly AngleLoss? angles = data.Info.HasGuideHead ? new AngleLoss(data.Info, ScenesOf(data)) : null;

    public int Scenes { get; } = ScenesOf(data);

    public FieldLoss Field { get; } = new(data);

    public void Set(int index, TrainingScene scene)
    {
        extractor.Write(scene.Observation, scene.Sources.Length, features.AsSpan(index * length, length));
        angles?.Set(index, scene.Sources);
        if (index < FieldScenes)
            Field.Set(index, scene);
    }

    public (Tensor Latent, Tensor? Guide) Encode(Parameters weights)
    {
        Tensor hidden = features.ToTensor(Scenes, length);
        for (int i = 0; i < Architecture.EncoderLayers; i++)
            hidden = silu(weights.Dense($"encoder.{i}", hidden));

        Tensor latent = normalize(weights.Dense("encoder.latent", hidden.narrow(0, 0, FieldScenes)));
        Tensor? guide = angles is null ? null : weights.Dense("guide", hidden);
        return (latent, guide);
    }

    public Tensor Loss(Parameters weights)
    {
        (Tensor latent, Tensor? guide) = Encode(weights);
        if (angles is null)
            return Field.Of(weights, latent, guide: null);

        AngleLosses guideLosses = angles.Of(guide!);
        Tensor loss = Field.Of(weights, latent, guide);
        loss = loss.Plus(guideLosses.Rmspe.Times(AngleWeight));
        loss = loss.Plus(guideLosses.ErrorBars.Times(ErrorBarWeight));
        if (guideLosses.Joint is null)
            return loss;

        double jointWeight = data.Info.Training.Carrier is null ? RangeWeight : CarrierWeight;
        return loss.Plus(guideLosses.Joint.Times(jointWeight));
    }

    private static int ScenesOf(TrainingData data)
    {
        if (!data.Info.HasGuideHead)
            return FieldScenes;
        return data.Field == FieldKind.Anchored ? GuideScenes : GuideScenesOfPlainField;
    }
}

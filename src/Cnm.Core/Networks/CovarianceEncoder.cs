using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Signals;

namespace Cnm.Networks;

/// <summary>The fast recipe's encoder, an MLP on <see cref="CovarianceFeatures"/>, with its guide.</summary>
internal sealed class CovarianceEncoder : IEncoder, IGuide
{
    private readonly CovarianceFeatures features;
    private readonly DenseLayer[] layers;
    private readonly DenseLayer latent;
    private readonly DenseLayer? guide;
    private readonly float[][] activations;
    private readonly float[] outputs;
    private EncodedScene encoded;

    public CovarianceEncoder(CnmModel model)
    {
        features = new CovarianceFeatures(model.Info);
        Layout = new GuideLayout(model.Info);
        layers = [.. Enumerable.Range(0, Architecture.EncoderLayers).Select(i => model.Weights.Layer($"encoder.{i}"))];
        latent = model.Weights.Layer("encoder.latent");
        guide = model.Info.HasGuideHead ? model.Weights.Layer("guide") : null;
        activations = [new float[layers[0].Inputs], .. layers.Select(layer => new float[layer.Stride])];
        outputs = new float[Math.Max(latent.Stride, guide?.Stride ?? 0)];
    }

    public GuideLayout Layout { get; }

    /// <summary>Null for a recipe that has another encoder.</summary>
    public static CovarianceEncoder? Of(CnmModel model) =>
        model.Info.Recipe == Recipe.Fast ? new CovarianceEncoder(model) : null;

    public Span<float> Encode(Observation scene, int sources) => Head(latent, scene, sources);

    public bool Covers(int sources) => guide is not null && Layout.Covers(sources);

    /// <summary>The angles as the network regresses them, sorted: never far off and never very precise.</summary>
    public void Guide(Observation scene, Span<FoundSource> found) =>
        Layout.Read(Head(guide!, scene, found.Length), found);

    private Span<float> Head(DenseLayer head, Observation scene, int sources)
    {
        // Both heads read the same hidden layers.
        var wanted = new EncodedScene(scene.Statistics, scene.Statistics.Serial, sources);
        if (encoded != wanted)
        {
            RunHiddenLayers(scene, sources);
            encoded = wanted;
        }

        head.Apply(activations[^1], outputs);
        return outputs.AsSpan(0, head.Outputs);
    }

    private void RunHiddenLayers(Observation scene, int sources)
    {
        features.Write(scene, sources, activations[0]);
        for (int i = 0; i < layers.Length; i++)
        {
            layers[i].Apply(activations[i], activations[i + 1]);
            Activations.Silu(activations[i + 1]);
        }
    }

    private readonly record struct EncodedScene(SceneStatistics? Statistics, long Serial, int Sources);
}

using System.Numerics.Tensors;
using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Networks;

/// <summary>
/// The field's MLP. Its first layer is (point(p) + anchor(p)) ⊙ (1 + scale(z)) + shift(z), where the paper's has
/// neither the anchors nor the scale.
/// </summary>
internal sealed class FieldNetwork
{
    /// <summary>Points go through in batches whose activations stay in the first-level cache.</summary>
    public const int Batch = 24;

    private static readonly int[] FirstIndices = [.. Enumerable.Range(0, Batch)];

    private readonly DenseLayer pointLayer;
    private readonly DenseLayer? anchorLayer;
    private readonly DenseLayer shiftLayer;
    private readonly DenseLayer? scaleLayer;
    private readonly DenseLayer hiddenLayer;
    private readonly DenseLayer outputLayer;
    private readonly float latentGain;

    private readonly float[] scaledLatent = new float[Architecture.Latent];
    private readonly SourcePoint[] chosenPoints = new SourcePoint[Batch];
    private readonly float[] features;
    private readonly float[] outputs;
    private readonly AlignedBuffer<float> shift;
    private readonly AlignedBuffer<float> scale;
    private readonly AlignedBuffer<float> anchored;
    private readonly AlignedBuffer<float> first;
    private readonly AlignedBuffer<float> second;

    public FieldNetwork(CnmModel model)
    {
        Weights weights = model.Weights;
        bool isFast = model.Info.Recipe == Recipe.Fast;
        Coordinates = new FieldCoordinates(model.Info);
        Anchors = new Anchors(model.Info);
        latentGain = isFast ? MathF.Sqrt(Architecture.Latent) : 1;

        pointLayer = weights.Layer("field.point");
        anchorLayer = weights.Field == FieldKind.Anchored ? weights.Layer("field.anchor") : null;
        shiftLayer = weights.Layer("field.shift");
        scaleLayer = isFast ? weights.Layer("field.scale") : null;
        hiddenLayer = weights.Layer("field.hidden");
        outputLayer = weights.Layer("field.out");

        Width = hiddenLayer.Inputs;
        features = new float[Batch * Math.Max(Coordinates.Features, Anchors.Features)];
        outputs = new float[Batch * outputLayer.Stride];
        shift = new AlignedBuffer<float>(Width);
        scale = new AlignedBuffer<float>(Width);
        anchored = new AlignedBuffer<float>(Batch * Width);
        first = new AlignedBuffer<float>(Batch * Width);
        second = new AlignedBuffer<float>(Batch * Width);
    }

    /// <summary>The indices of a whole batch.</summary>
    public static ReadOnlySpan<int> InOrder => FirstIndices;

    public FieldCoordinates Coordinates { get; }

    public Anchors Anchors { get; }

    public bool IsAnchored => anchorLayer is not null;

    /// <summary>The size of a hidden layer, and so of a point's embedding.</summary>
    public int Width { get; }

    /// <summary>Takes z on the unit sphere.</summary>
    public void Condition(ReadOnlySpan<float> latent)
    {
        TensorPrimitives.Multiply(latent, latentGain, scaledLatent);
        shiftLayer.Apply(scaledLatent, shift.Span);
        scaleLayer?.Apply(scaledLatent, scale.Span);
    }

    /// <summary>The part of the first layer that depends on p alone, which a fixed grid needs only once.</summary>
    public void Embed(ReadOnlySpan<SourcePoint> points, Span<float> embeddings)
    {
        for (int start = 0; start < points.Length; start += Batch)
        {
            int count = Math.Min(Batch, points.Length - start);
            for (int i = 0; i < count; i++)
                Coordinates.Write(points[start + i], features.AsSpan(i * Coordinates.Features));
            pointLayer.Apply(features, Coordinates.Features, count, embeddings[(start * Width)..]);
        }
    }

    /// <summary>Evaluates the field at up to a batch of some embedded points, which are chosen by index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(
        ReadOnlySpan<SourcePoint> points,
        Span<float> embeddings,
        ReadOnlySpan<int> chosen,
        ReadOnlySpan<FoundSource> guided
    )
    {
        if (anchorLayer is not null)
        {
            for (int i = 0; i < chosen.Length; i++)
                chosenPoints[i] = points[chosen[i]];
            Anchors.Write(chosenPoints.AsSpan(0, chosen.Length), guided, features);
            anchorLayer.Apply(features, Anchors.Features, chosen.Length, anchored.Span);
        }

        Span<Vector<float>> gains = scale.Span.AsVectors();
        Span<Vector<float>> offsets = shift.Span.AsVectors();
        for (int i = 0; i < chosen.Length; i++)
        {
            Span<Vector<float>> fromPoint = embeddings.Slice(chosen[i] * Width, Width).AsVectors();
            Span<Vector<float>> fromAnchors = anchored.Span.Slice(i * Width, Width).AsVectors();
            Span<Vector<float>> activations = first.Span.Slice(i * Width, Width).AsVectors();
            for (int k = 0; k < activations.Length; k++)
            {
                Vector<float> input = fromPoint[k] + fromAnchors[k];
                activations[k] = Activations.Silu(Vector.MultiplyAddEstimate(input, gains[k], input + offsets[k]));
            }
        }

        hiddenLayer.Apply(first.Span, Width, chosen.Length, second.Span);
        Activations.Silu(second.Span[..(chosen.Length * Width)]);
        outputLayer.Apply(second.Span, Width, chosen.Length, outputs);
    }

    /// <summary>For a point of the last batch: Δ's real parts, its imaginary parts, and any gate's output.</summary>
    public ReadOnlySpan<float> Output(int index) => outputs.AsSpan(index * outputLayer.Stride, outputLayer.Outputs);
}

using System.Numerics.Tensors;
using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Signals;

namespace Cnm.Networks;

/// <summary>
/// The paper's equation (5): â(p | z) = a₀(p) ⊙ (1 + Δ(p | z)). An anchored field then passes it through its gate.
/// </summary>
internal sealed class LearnedManifold : IConditionalManifold
{
    // As in libtorch's normalize.
    private const float MinLatentNorm = 1e-12f;

    private readonly FieldNetwork network;
    private readonly NoiseGate? gate;
    private readonly IGuide? guide;
    private readonly FoundSource[] guided;
    private readonly float[] latent = new float[Architecture.Latent];
    private readonly AlignedBuffer<float> embeddings;
    private readonly ComplexMatrix scratch;
    private int guidedCount;

    /// <param name="model">The network and its base manifold.</param>
    /// <param name="shared">The model's encoder, if its guide is in use too.</param>
    public LearnedManifold(CnmModel model, CovarianceEncoder? shared = null)
    {
        int sensors = model.Array.Sensors;
        CovarianceEncoder? fastEncoder = shared ?? CovarianceEncoder.Of(model);
        Recipe = model.Info.Recipe;
        Ideal = model.BaseManifold;
        Encoder = fastEncoder is null ? new TokenEncoder(model) : fastEncoder;
        network = new FieldNetwork(model);
        if (model.Weights.Field == FieldKind.Anchored)
        {
            gate = new NoiseGate(sensors);
            guide = model.Info.IsOverSphere ? new SphereGuide(Ideal, model.Info) : fastEncoder;
        }

        guided = new FoundSource[sensors];
        embeddings = new AlignedBuffer<float>(FieldNetwork.Batch * network.Width);
        scratch = new ComplexMatrix(sensors, 1);
    }

    public Recipe Recipe { get; }

    public SensorArray Array => Ideal.Array;

    /// <summary>The a₀ that is corrected.</summary>
    public IManifold Ideal { get; }

    public IEncoder Encoder { get; }

    public FieldNetwork Network => network;

    public JointAxis? Axis => network.Coordinates.Axis;

    /// <summary>The last scene's z, on the unit sphere.</summary>
    public ReadOnlySpan<float> Latent => latent;

    /// <summary>
    /// The last scene's anchors: none for a plain field, or for a count that the guide never learned.
    /// </summary>
    public ReadOnlySpan<FoundSource> Guided => guided.AsSpan(0, guidedCount);

    public void Condition(Observation scene, int sources)
    {
        Span<float> raw = Encoder.Encode(scene, sources);
        TensorPrimitives.Divide(raw, Math.Max(TensorPrimitives.Norm(raw), MinLatentNorm), latent);
        network.Condition(latent);
        gate?.Condition(scene.Statistics.Eigen, sources);

        guidedCount = 0;
        if (guide is not null && guide.Covers(sources))
        {
            guidedCount = sources;
            guide.Guide(scene, guided.AsSpan(0, sources));
        }
    }

    public void Steer(SourcePoint source, ComplexColumn response)
    {
        network.Embed([source], embeddings.Span);
        network.Run([source], embeddings.Span, [0], Guided);
        Ideal.Steer(source, response);
        Correct(response, network.Output(0));
    }

    public void Tabulate(ReadOnlySpan<SourcePoint> points, SteeringTable table)
    {
        table.Count = points.Length;
        for (int start = 0; start < points.Length; start += FieldNetwork.Batch)
        {
            ReadOnlySpan<SourcePoint> batch = points.Slice(start, Math.Min(FieldNetwork.Batch, points.Length - start));
            network.Embed(batch, embeddings.Span);
            network.Run(batch, embeddings.Span, FieldNetwork.InOrder[..batch.Length], Guided);
            for (int i = 0; i < batch.Length; i++)
            {
                Ideal.Steer(batch[i], scratch[0]);
                SetCorrected(table, start + i, scratch[0], network.Output(i));
            }
        }

        Finish(table);
    }

    /// <summary>
    /// Sets a table's next row, given a₀ and the network's output at that point. The rows are â once all are set and
    /// <see cref="Finish"/> has been called.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetCorrected(SteeringTable table, int row, ComplexColumn ideal, ReadOnlySpan<float> output)
    {
        table.SetCorrected(row, ideal, output);
        gate?.Note(row, output[^1]);
    }

    public void Finish(SteeringTable table) => gate?.Apply(table);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correct(ComplexColumn vector, ReadOnlySpan<float> output)
    {
        int sensors = scratch.Rows;
        for (int m = 0; m < sensors; m++)
            vector[m] *= new Complex(1 + output[m], output[sensors + m]);
        gate?.Apply(output[2 * sensors], vector);
    }
}

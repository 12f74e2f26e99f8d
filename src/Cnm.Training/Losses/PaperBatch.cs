using Cnm.Networks;
using static Cnm.Networks.TokenEncoder;
using static TorchSharp.torch.nn.functional;

namespace Cnm.Training.Losses;

/// <summary>The published recipe: the token encoder and the field's loss, nothing else.</summary>
internal sealed class PaperBatch(TrainingData data) : IBatch
{
    // Taken from the score of a padded snapshot, which then gets no attention.
    private const double PaddingPenalty = 1e9;

    private readonly SequenceBatch tokens = new(
        IBatch.PaperScenes,
        SnapshotFeatures.TokenLength(data.Info.Array.Sensors),
        SnapshotFeatures.WriteToken
    );

    public int Scenes => IBatch.PaperScenes;

    public FieldLoss Field { get; } = new(data);

    public void Set(int index, TrainingScene scene)
    {
        tokens.Set(index, scene.Observation);
        Field.Set(index, scene);
    }

    public Tensor Encode(Parameters weights)
    {
        (Tensor snapshots, Tensor? mask) = tokens.Map(rows => rows);
        Tensor seeds = weights["encoder.queries"].unsqueeze(0);

        // The embedding, the keys and the values are all linear in a token. So the queries are carried back to the
        // tokens and only the pooled tokens are embedded, which is the same attention for a twentieth of the work.
        // The keys' biases add the same to every score, and drop out of the softmax.
        Tensor queries = weights.Dense("encoder.query", seeds).view(Queries, Heads, HeadSize).transpose(0, 1);
        Tensor tokenToKey = ByHead(weights["encoder.embed.weight"].matmul(weights["encoder.key.weight"]));
        Tensor tokenQueries = queries.matmul(tokenToKey.transpose(1, 2)).reshape(Heads * Queries, -1);
        Tensor scores = tokenQueries.Times(1 / Math.Sqrt(HeadSize)).matmul(snapshots.transpose(1, 2));
        if (mask is not null)
            scores = scores.Plus(mask.Plus(-1).Times(PaddingPenalty).view(Scenes, 1, -1));

        Tensor pooledTokens = scores.softmax(-1).matmul(snapshots);
        Tensor embedded = weights.Dense("encoder.embed", pooledTokens).view(Scenes, Heads, Queries, Embedding);
        Tensor values = embedded.matmul(ByHead(weights["encoder.value.weight"]));
        Tensor joined = values.transpose(1, 2).reshape(Scenes, Queries, Embedding);
        Tensor pooled = joined.Plus(weights["encoder.value.bias"]);
        Tensor normed = layer_norm(
            weights.Dense("encoder.mix", pooled).Plus(seeds),
            [Embedding],
            weights["encoder.norm.weight"],
            weights["encoder.norm.bias"],
            Architecture.NormEpsilon
        );
        Tensor hidden = silu(weights.Dense("encoder.hidden", normed.flatten(1)));
        return normalize(weights.Dense("encoder.latent", hidden));
    }

    public Tensor Loss(Parameters weights) => Field.Of(weights, Encode(weights), guide: null);

    // A matrix whose columns belong to the heads in turn, as one matrix for each head.
    private static Tensor ByHead(Tensor matrix) => matrix.view(-1, Heads, HeadSize).transpose(0, 1);
}

namespace Cnm.Networks;

/// <summary>
/// The tensors of each recipe: what training creates, a model file holds and prediction reads. Their order is that of
/// the initial random numbers and of a checkpoint's moments.
/// </summary>
internal static class Architecture
{
    public const int Latent = 32;
    public const int EncoderLayers = 3;
    public const float NormEpsilon = 1e-5f;

    private const int PlainFieldWidth = 128;

    // With anchors a narrower field resolves well, and pays for their cost in training and in the scan.
    private const int AnchoredFieldWidth = 64;

    // The guide starts near the middle of the field of view.
    private const double GuideGain = 0.3;

    // Few grid points hold a source, and outputs that start at those log odds learn sooner.
    private const double SourceLogOdds = -3.5;

    public static IReadOnlyList<TensorSpec> Of(ModelInfo info, FieldKind field) =>
        info.Recipe switch
        {
            Recipe.Fast => FastOf(info, field),
            Recipe.Paper => [.. TokenEncoderOf(info), .. FieldOf(info, PlainFieldWidth, 2 * info.Array.Sensors)],
            Recipe.DaMusic => DaMusicOf(info),
            _ => GridCnnOf(info),
        };

    private static List<TensorSpec> FastOf(ModelInfo info, FieldKind field)
    {
        List<TensorSpec> tensors = [];
        int inputs = CovarianceFeatures.LengthOf(info);
        for (int layer = 0; layer < EncoderLayers; layer++)
        {
            tensors.AddRange(Dense($"encoder.{layer}", inputs, info.Width));
            inputs = info.Width;
        }

        tensors.AddRange(Dense("encoder.latent", info.Width, Latent));
        if (info.HasGuideHead)
            tensors.AddRange(Dense("guide", info.Width, new GuideLayout(info).Length, GuideGain));

        bool isAnchored = field == FieldKind.Anchored;
        int width = isAnchored ? AnchoredFieldWidth : PlainFieldWidth;
        int gates = isAnchored ? 1 : 0;
        tensors.AddRange(FieldOf(info, width, (2 * info.Array.Sensors) + gates));
        tensors.AddRange(Dense("field.scale", Latent, width, gain: 0));
        if (isAnchored)
            tensors.AddRange(Dense("field.anchor", new Anchors(info).Features, width));
        return tensors;
    }

    private static TensorSpec[] TokenEncoderOf(ModelInfo info)
    {
        const int Embedding = TokenEncoder.Embedding;
        double unitVarianceSpread = Math.Sqrt(3);
        return
        [
            .. Dense("encoder.embed", SnapshotFeatures.TokenLength(info.Array.Sensors), Embedding),
            new TensorSpec("encoder.queries", [TokenEncoder.Queries, Embedding], unitVarianceSpread),
            .. Dense("encoder.query", Embedding, Embedding),
            .. Dense("encoder.key", Embedding, Embedding),
            .. Dense("encoder.value", Embedding, Embedding),
            .. Dense("encoder.mix", Embedding, Embedding),
            .. Norm("encoder.norm", Embedding),
            .. Dense("encoder.hidden", TokenEncoder.Queries * Embedding, info.Width),
            .. Dense("encoder.latent", info.Width, Latent),
        ];
    }

    // The first layer of the paper's field is point(p) + shift(z). The last starts at zero, so Δ does.
    private static TensorSpec[] FieldOf(ModelInfo info, int width, int outputs) =>
        [
            .. Dense("field.point", new FieldCoordinates(info).Features, width),
            .. Dense("field.shift", Latent, width),
            .. Dense("field.hidden", width, width),
            .. Dense("field.out", width, outputs, gain: 0),
        ];

    private static List<TensorSpec> DaMusicOf(ModelInfo info)
    {
        int sensors = info.Array.Sensors;
        int gateOutputs = DaMusicNetwork.Gates * info.Width;
        List<TensorSpec> tensors =
        [
            .. BatchNorm("input", 2 * sensors),
            .. Dense("gru.input", 2 * sensors, gateOutputs),
            .. Dense("gru.state", info.Width, gateOutputs),
            .. Dense("matrix", info.Width, 2 * sensors * sensors),
        ];

        int inputs = DaMusicNetwork.SpectrumPoints;
        for (int layer = 0; layer < DaMusicNetwork.Layers; layer++)
        {
            tensors.AddRange(Dense($"readout.{layer}", inputs, info.Width));
            inputs = info.Width;
        }

        tensors.AddRange(Dense("angles", info.Width, new GuideLayout(info).Length));
        return tensors;
    }

    private static List<TensorSpec> GridCnnOf(ModelInfo info)
    {
        List<TensorSpec> tensors = [];
        int channels = GridCnnNetwork.Planes;
        foreach ((int layer, int kernel) in GridCnnNetwork.Kernels.Index())
        {
            tensors.AddRange(Dense($"conv.{layer}", kernel * kernel * channels, info.Width));
            tensors.AddRange(BatchNorm($"norm.{layer}", info.Width));
            channels = info.Width;
        }

        int side = GridCnnNetwork.LastSide(info.Array.Sensors);
        int inputs = side * side * channels;
        int[] hiddenSizes = GridCnnNetwork.HiddenSizes(info.Width);
        foreach ((int layer, int outputs) in hiddenSizes.Index())
        {
            tensors.AddRange(Dense($"dense.{layer}", inputs, outputs));
            inputs = outputs;
        }

        int gridPoints = GridCnnNetwork.GridOf(info).Count;
        tensors.AddRange(Dense($"dense.{hiddenSizes.Length}", inputs, gridPoints, bias: SourceLogOdds));
        return tensors;
    }

    private static TensorSpec[] Dense(string name, int inputs, int outputs, double gain = 1, double bias = 0)
    {
        double spread = gain / Math.Sqrt(inputs);
        return
        [
            new TensorSpec($"{name}.weight", [inputs, outputs], spread),
            new TensorSpec($"{name}.bias", [outputs], spread, Center: bias),
        ];
    }

    private static TensorSpec[] Norm(string name, int size) =>
        [
            new TensorSpec($"{name}.weight", [size], Spread: 0, Center: 1),
            new TensorSpec($"{name}.bias", [size], Spread: 0),
        ];

    private static TensorSpec[] BatchNorm(string name, int size) =>
        [
            .. Norm(name, size),
            new TensorSpec($"{name}.mean", [size], Spread: 0, IsTrained: false),
            new TensorSpec($"{name}.variance", [size], Spread: 0, Center: 1, IsTrained: false),
        ];
}

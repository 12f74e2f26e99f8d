using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Networks;
using Cnm.Training.Losses;
using static Cnm.Testing.Scenes;

namespace Cnm.Training.Tests;

/// <summary>The managed forward passes against libtorch's, on weights that are all away from zero.</summary>
public class NetworkTests
{
    [Theory]
    [InlineData(Recipe.Fast, "general", "ula:8", true)]
    [InlineData(Recipe.Fast, "general", "ula:8", false)]
    [InlineData(Recipe.Fast, "ofdm-joint", "uca:5:0.4", true)]
    [InlineData(Recipe.Fast, "near-field-joint", "ula:2", true)]
    [InlineData(Recipe.Paper, "snapshots", "ula:8", false)]
    [InlineData(Recipe.Paper, "near-field-joint", "ula:5", false)]
    [InlineData(Recipe.Fast, "imperfections", "ura:3x2", true, true)]
    [InlineData(Recipe.Paper, "snr", "xyz:0,0,0;0.5,0,0;0,0.5,0;0,0,0.5", false, true)]
    public void Encoder_and_field_agree(
        Recipe recipe,
        string scenario,
        string array,
        bool isAnchored,
        bool isOverSphere = false
    )
    {
        using var network = new BothNetworks(recipe, scenario, array, width: null, isAnchored, isOverSphere);
        (torch.Tensor latent, torch.Tensor guide, FieldLoss field) = network.Encode();
        (torch.Tensor vectors, torch.Tensor gains) = field.Correct(network.Weights, latent, guide);
        torch.Tensor corrected = isAnchored ? field.Subspaces.Gate(vectors, gains) : vectors;

        var manifold = new LearnedManifold(network.Model);
        var response = new ComplexMatrix(network.Model.Array.Sensors, 1);
        for (int index = 0; index < IBatch.PaperScenes; index += 9)
        {
            TrainingScene scene = network.Scenes.Draw(index);
            manifold.Condition(scene.Observation, scene.Sources.Length);
            AssertClose(latent[index], manifold.Latent.ToArray());

            Span<SourcePoint> points = field.Points.Of(index);
            for (int point = 0; point < points.Length; point += points.Length / 16)
            {
                manifold.Steer(points[point], response[0]);
                Complex[] entries = [.. response.ToMathNet().Column(0)];
                float[] parts = [.. entries.Select(z => (float)z.Real), .. entries.Select(z => (float)z.Imaginary)];
                AssertClose(corrected[index][point], parts);
            }
        }
    }

    [Fact]
    public void The_gated_spectra_agree()
    {
        const int Index = 3;
        using var network = new BothNetworks(Recipe.Fast, "imperfections", "ula:6", isAnchored: true);
        (torch.Tensor latent, torch.Tensor guide, FieldLoss field) = network.Encode();
        (torch.Tensor vectors, torch.Tensor gains) = field.Correct(network.Weights, latent, guide);
        (torch.Tensor music, torch.Tensor mvdr) = field.Subspaces.GatedSpectra(vectors, gains);

        TrainingScene scene = network.Scenes.Draw(Index);
        SourcePoint[] points = field.Points.Of(Index).ToArray();
        var manifold = new LearnedManifold(network.Model);
        var table = new SteeringTable(6, points.Length);
        manifold.Condition(scene.Observation, scene.Sources.Length);
        manifold.Tabulate(points, table);

        foreach (
            (SpectrumForm spectrum, torch.Tensor native) in new (SpectrumForm, torch.Tensor)[]
            {
                (Spectra.Music, music),
                (Spectra.Mvdr, mvdr),
            }
        )
        {
            var form = new QuadraticForm(6);
            var values = new double[Simd.Pad(points.Length)];
            spectrum(scene.Observation.Statistics.Eigen, scene.Sources.Length, form);
            table.Evaluate(form, values);
            Assert.All(native[Index].ToArray().Zip(values), pair => Assert.Equal(1, pair.First / pair.Second, 1e-3));
        }
    }

    [Fact]
    public void Guide_agrees()
    {
        const int Index = 100;
        using var network = new BothNetworks(Recipe.Fast, "sources", "ula:8", width: 40);
        TrainingScene scene = network.Scenes.Draw(Index);
        var managed = new FoundSource[scene.Sources.Length];
        var native = new FoundSource[scene.Sources.Length];

        new CovarianceEncoder(network.Model).Guide(scene.Observation, managed);
        torch.Tensor guide = ((FastBatch)network.Batch).Encode(network.Weights).Guide;
        new GuideLayout(network.Model.Info).Read(guide[Index].ToArray(), native);

        AssertAngles(native.Select(source => source.AngleDeg), managed.Select(source => source.AngleDeg), 1e-3);
    }

    [Fact]
    public void DaMusic_agrees()
    {
        using var network = new BothNetworks(Recipe.DaMusic, "snapshots", "ula:6");

        torch.Tensor native = ((DaMusicBatch)network.Batch).Outputs(network.Weights);
        ReadOnlySpan<float> managed = new DaMusicNetwork(network.Model).Outputs(network.Scenes.Draw(5).Observation, 3);

        AssertClose(native[5], managed.ToArray());
    }

    [Fact]
    public void GridCnn_agrees()
    {
        using var network = new BothNetworks(Recipe.GridCnn, "snr", "ula:8", width: 7);

        torch.Tensor native = ((GridCnnBatch)network.Batch).Logits(network.Weights);
        ReadOnlySpan<float> managed = new GridCnnNetwork(network.Model).Logits(network.Scenes.Draw(5).Observation);

        AssertClose(native[5], managed.ToArray());
    }

    [Theory]
    [InlineData(Recipe.GridCnn, "conv.0", 27, 256)]
    [InlineData(Recipe.GridCnn, "dense.0", 2304, 4096)]
    [InlineData(Recipe.GridCnn, "dense.1", 4096, 2048)]
    [InlineData(Recipe.GridCnn, "dense.2", 2048, 1024)]
    [InlineData(Recipe.GridCnn, "dense.3", 1024, 121)]
    [InlineData(Recipe.DaMusic, "gru.state", 16, 48)]
    public void Baselines_have_their_published_sizes(Recipe recipe, string layer, int inputs, int outputs)
    {
        var info = ModelInfo.For(Scenario.Named("snr"), recipe);

        TensorSpec weight = Architecture.Of(info, FieldKind.Plain).Single(spec => spec.Name == $"{layer}.weight");

        Assert.Equal([inputs, outputs], weight.Shape);
    }

    private static void AssertClose(torch.Tensor expected, float[] actual)
    {
        Assert.Equal(expected.numel(), actual.Length);
        Assert.True(actual.Max(Math.Abs) > 0.01);
        Assert.All(expected.ToArray().Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 3e-4));
    }

    /// <summary>One set of random weights as a model and in libtorch, with the first batch and its scenes.</summary>
    private sealed class BothNetworks : IDisposable
    {
        private readonly DisposeScope scope;
        private readonly BatchQueue batches;

        public BothNetworks(
            Recipe recipe,
            string scenario,
            string array,
            int? width = null,
            bool isAnchored = false,
            bool isOverSphere = false
        )
        {
            var named = Scenario.Named(scenario, SensorArray.Parse(array));
            Conditions training = isOverSphere ? named.Training.OverSphere(named.Array) : named.Training;
            var info = ModelInfo.For(named with { Training = training }, recipe, width);
            FieldKind field = isAnchored ? FieldKind.Anchored : FieldKind.Plain;
            var data = new TrainingData(info, new NominalManifold(info.Array), []) { Field = field };
            var random = new Random(2);
            var values = Networks.Weights.Initial(info, field);
            foreach (FloatTensor tensor in values.Tensors.Values)
            {
                foreach (ref float value in tensor.Values.AsSpan())
                    value += 0.1f * (random.NextSingle() - 0.5f);
            }

            Model = new CnmModel(info, values, data.Manifold, new Fusion());
            Scenes = new TrainingScenes(data);
            batches = new BatchQueue(data, fillAhead: false);
            Batch = batches.Take(0);

            _ = TorchRuntime.Device;
            scope = torch.NewDisposeScope();
            Weights = new Parameters(info, values) { IsTraining = false };
            Weights.BeginPass();
        }

        public CnmModel Model { get; }

        public TrainingScenes Scenes { get; }

        public IBatch Batch { get; }

        public Parameters Weights { get; }

        public (torch.Tensor Latent, torch.Tensor Guide, FieldLoss Field) Encode()
        {
            if (Batch is PaperBatch paper)
                return (paper.Encode(Weights), null, paper.Field);

            var fast = (FastBatch)Batch;
            (torch.Tensor latent, torch.Tensor guide) = fast.Encode(Weights);
            return (latent, guide, fast.Field);
        }

        public void Dispose()
        {
            batches.Dispose();
            Weights.Dispose();
            scope.Dispose();
        }
    }
}

using Cnm.Kernels;

namespace Cnm.Tests;

[Trait("Category", "Kernel")]
public class NetworkKernelTests
{
    private readonly Random random = new(5);

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1, 140, 256)]
    [InlineData(2, 9, 16)]
    [InlineData(5, 33, 17)]
    [InlineData(7, 12, 40)]
    [InlineData(12, 5, 32)]
    [InlineData(25, 128, 128)]
    public void Dense_layer_equals_a_plain_loop(int rows, int inputs, int outputs)
    {
        float[] weights = RandomFloats(inputs * outputs);
        float[] bias = RandomFloats(outputs);
        float[] input = RandomFloats(rows * inputs);
        foreach (bool prefers512Bits in new[] { false, true })
        {
            var layer = new DenseLayer(weights, bias, prefers512Bits);
            var output = new float[rows * layer.Stride];

            layer.Apply(input, inputs, rows, output);

            for (int row = 0; row < rows; row++)
            {
                for (int column = 0; column < outputs; column++)
                    Assert.Equal(Plain(row, column), output[(row * layer.Stride) + column], 1e-4);
            }
        }

        double Plain(int row, int column) =>
            bias[column]
            + Enumerable.Range(0, inputs).Sum(k => (double)input[(row * inputs) + k] * weights[(k * outputs) + column]);
    }

    [Fact]
    public void Silu_is_accurate_from_far_below_zero_to_far_above()
    {
        float[] inputs = [.. Enumerable.Range(-800, 1600).Select(i => i * 0.13f)];
        float[] outputs = [.. inputs];

        Activations.Silu(outputs);

        foreach ((float x, float y) in inputs.Zip(outputs))
            Assert.Equal(x / (1 + Math.Exp(-x)), y, 1e-12 + (1e-5 * Math.Abs(y)));
    }

    private float[] RandomFloats(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextSingle() - 0.5f)];
}

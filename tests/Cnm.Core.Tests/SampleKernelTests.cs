using System.Runtime.InteropServices;
using Cnm.Kernels;
using Cnm.Signals.Cleaning;
using MathNet.Numerics.IntegralTransforms;

namespace Cnm.Tests;

/// <summary>The passes that the cleaning makes over a record, each against a plain loop.</summary>
[Trait("Category", "Kernel")]
public class SampleKernelTests
{
    private readonly Random random = new(5);

    public static TheoryData<int> Lengths => [1, 7, 64, 203, 5000];

    [Theory]
    [InlineData(2, 1, 1, 1)]
    [InlineData(3, 131, 135, 1)]
    [InlineData(5, 240, 240, 3)]
    [InlineData(8, 512, 512, 2)]
    [InlineData(2, 99, 100, 5)]
    public void Block_spectra_equal_MathNet_on_each_padded_block(int sensors, int length, int bins, int blocks)
    {
        int count = (blocks * length) + 2;
        Complex32[] samples = Row(sensors * count);
        var spectra = new Complex32[sensors * blocks * bins];
        var kernel = new BlockSpectra(sensors);

        kernel.Resize(length);
        kernel.Transform(samples, blocks, spectra);

        for (int series = 0; series < sensors * blocks; series++)
        {
            var expected = new Complex[bins];
            int start = (series / blocks * count) + (series % blocks * length);
            for (int t = 0; t < length; t++)
                expected[t] = samples[start + t].ToComplex() / Math.Sqrt(length);
            Fourier.Forward(expected, FourierOptions.Matlab);
            for (int bin = 0; bin < bins; bin++)
                Assert.InRange((spectra[(series * bins) + bin].ToComplex() - expected[bin]).Magnitude, 0, 3e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Sums_differences_and_correlations_of_rows_equal_plain_loops(int length)
    {
        Complex32[] row = Row(length);
        Complex32[] other = Row(length);
        var constant = new Complex32(0.5f, -2);
        var difference = new Complex32[length];
        Complex sum = row.Select(x => x.ToComplex()).Aggregate(Complex.Add);
        Complex correlation = row.Zip(other, (x, y) => (x * y.Conjugate()).ToComplex()).Aggregate(Complex.Add);

        ComplexRows.Subtract(row, constant, difference);

        Assert.Equal(row.Select(x => x - constant), difference);
        Assert.InRange((ComplexRows.Sum(row) - sum).Magnitude, 0, 1e-10);
        Assert.InRange((ComplexRows.Correlate(row, other) - correlation).Magnitude, 0, 1e-6 * length);
    }

    [Fact]
    public void A_zero_of_any_sign_is_found_at_any_place()
    {
        for (int place = 0; place < 21; place++)
        {
            Complex32[] row = [.. Row(21).Select(x => new Complex32(0, x.Imaginary))];
            Assert.Equal(-1, ComplexRows.IndexOfZero(row));

            row[place] = new Complex32(place % 2 == 0 ? 0f : -0f, place % 3 == 0 ? 0f : -0f);
            Assert.Equal(place, ComplexRows.IndexOfZero(row));
        }
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Ranks_equal_those_of_a_sort_with_ties_and_without(int length)
    {
        Func<int, float>[] draws =
        [
            _ => (float)random.Gaussian().Power(),
            _ => random.Next(3),
            _ => 1 + (random.Next(900) * 1e-7f),
        ];
        foreach (Func<int, float> draw in draws)
        {
            float[] values = [.. Enumerable.Range(0, length).Select(draw)];
            float[] sorted = [.. values.Order()];
            foreach (int index in new[] { 0, length / 2, length - 1 })
            {
                Assert.Equal(sorted[index], OrderStatistic.At(values, index, new float[length]));
                Assert.Equal(values.Count(x => x < sorted[index]), OrderStatistic.CountBelow(values, sorted[index]));
            }
        }
    }

    [Theory]
    [InlineData(19, -0.5f, 9)]
    [InlineData(203, -9, 0.7f)]
    [InlineData(5000, -9, 9)]
    public void The_count_at_a_rail_equals_a_plain_count(int length, float lowest, float highest)
    {
        float[] parts =
        [
            .. Enumerable.Range(0, 2 * length).Select(_ => Math.Clamp((float)random.Gaussian().Real, lowest, highest)),
        ];

        int count = Rails.MostAtOne(MemoryMarshal.Cast<float, Complex32>(parts));

        Assert.Equal(Math.Max(parts.AsSpan().Count(parts.Max()), parts.AsSpan().Count(parts.Min())), count);
    }

    [Theory]
    [InlineData(16)]
    [InlineData(203)]
    [InlineData(4096)]
    public void Loud_cells_are_those_that_plain_windows_find(int length)
    {
        const int Terms = 8;
        var cells = new LoudCells();
        for (int trial = 0; trial < 20; trial++)
        {
            // A narrow loud stretch and a wide faint one, either of which may wrap round.
            float[] powers = [.. Enumerable.Range(0, length).Select(_ => 0.5f + random.NextSingle())];
            Raise(powers, width: 1 + (trial % 5), by: 4);
            Raise(powers, width: length / 5, by: random.NextSingle());
            bool[] expected = PlainLoudCells([.. powers], Terms);
            var marks = new bool[length];

            cells.Mark(powers, Terms, marks);

            Assert.Equal(expected, marks);
        }
    }

    private static bool[] PlainLoudCells(float[] powers, int terms)
    {
        var marks = new bool[powers.Length];
        for (int width = 1; 2 * width <= powers.Length; width *= 4)
        {
            for (int start = 0; start < powers.Length; start += Math.Max(width / 2, 1))
            {
                int[] window = [.. Enumerable.Range(start, width).Select(i => i % powers.Length)];
                if (window.Average(i => powers[i]) > Chance.MostMeanPower(width * terms))
                    Array.ForEach(window, i => marks[i] = true);
            }

            powers = [.. powers.Zip(marks, (power, isLoud) => isLoud ? 1 : power)];
        }

        return marks;
    }

    private void Raise(float[] powers, int width, float by)
    {
        int start = random.Next(powers.Length);
        for (int i = start; i < start + width; i++)
            powers[i % powers.Length] += by;
    }

    private Complex32[] Row(int length) => [.. Enumerable.Range(0, length).Select(_ => (Complex32)random.Gaussian())];
}

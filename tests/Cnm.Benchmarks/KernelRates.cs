using System.Runtime.CompilerServices;
using Cnm.Kernels;

namespace Cnm.Benchmarks;

/// <summary>The two costliest kernels against the core's peak.</summary>
internal static class KernelRates
{
    private const int Rounds = 10_000;
    private const int IndependentSums = 12;
    private const int Calls = 100;

    // The field's hidden layer, on one batch of points.
    private const int Width = 128;
    private const int Rows = 24;

    public static void Run()
    {
        double peak = Gigaflops(Rounds * IndependentSums * Vector<float>.Count, 1, _ => MultiplyAdds(Rounds));

        var layer = new DenseLayer(new float[Width * Width], new float[Width]);
        var input = new float[Rows * Width];
        var output = new float[Rows * Width];
        double dense = Gigaflops(Rows * Width * Width, Calls, _ => layer.Apply(input, Width, Rows, output));

        // A large array's kernel forms one and a half real products.
        Snapshots scene = Timing.Scenes(1, sensors: 64, snapshots: 1000)[0];
        var kernel = new CovarianceKernel(scene.Sensors);
        var covariance = new ComplexMatrix(scene.Sensors, scene.Sensors);
        int multiplyAdds = scene.Sensors * scene.Sensors * scene.Count * 3 / 2;
        double product = Gigaflops(multiplyAdds, Calls, _ => kernel.Compute(scene.Samples.Span, covariance));

        Console.WriteLine(
            $"Peak {peak:0} GFLOP/s in single precision with {Vector<byte>.Count * 8}-bit vectors. "
                + $"Dense layer {dense:0} ({dense / peak:P0}); "
                + $"covariance of 64 × 1,000, with its copy and its check, {product:0} ({product / peak:P0})."
        );
    }

    private static double Gigaflops(int multiplyAdds, int calls, Action<int> work) =>
        2.0 * multiplyAdds / Timing.Microseconds(calls, work) / 1e3;

    // Each sum starts from another value, or the compiler would merge them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static Vector<float> MultiplyAdds(int rounds)
    {
        var x = new Vector<float>(1e-3f * rounds);
        Vector<float> a = x;
        Vector<float> b = a + x;
        Vector<float> c = b + x;
        Vector<float> d = c + x;
        Vector<float> e = d + x;
        Vector<float> f = e + x;
        Vector<float> g = f + x;
        Vector<float> h = g + x;
        Vector<float> i = h + x;
        Vector<float> j = i + x;
        Vector<float> k = j + x;
        Vector<float> l = k + x;
        for (int round = 0; round < rounds; round++)
        {
            a = Vector.MultiplyAddEstimate(x, x, a);
            b = Vector.MultiplyAddEstimate(x, x, b);
            c = Vector.MultiplyAddEstimate(x, x, c);
            d = Vector.MultiplyAddEstimate(x, x, d);
            e = Vector.MultiplyAddEstimate(x, x, e);
            f = Vector.MultiplyAddEstimate(x, x, f);
            g = Vector.MultiplyAddEstimate(x, x, g);
            h = Vector.MultiplyAddEstimate(x, x, h);
            i = Vector.MultiplyAddEstimate(x, x, i);
            j = Vector.MultiplyAddEstimate(x, x, j);
            k = Vector.MultiplyAddEstimate(x, x, k);
            l = Vector.MultiplyAddEstimate(x, x, l);
        }

        return a + b + c + d + e + f + g + h + i + j + k + l;
    }
}

namespace Cnm.Kernels;

/// <summary>The phases of a plane wave at some points: exp(j·k·u·p), a SIMD vector of points at a time.</summary>
internal sealed class PlaneWaveKernel(double[] x, double[] y, double[] z)
{
    private readonly int count = x.Length;
    private readonly double[] paddedX = Padded(x);
    private readonly double[] paddedY = Padded(y);
    private readonly double[] paddedZ = Padded(z);

    // One at each point and zero in the padding, which a column must keep at zero.
    private readonly double[] amplitudes = Padded([.. x.Select(_ => 1.0)]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write((double X, double Y, double Z) toward, double wavenumber, ComplexColumn response)
    {
        for (int i = 0; i < count; i += Vector<double>.Count)
        {
            Vector<double> ahead =
                (new Vector<double>(paddedX, i) * toward.X)
                + (new Vector<double>(paddedY, i) * toward.Y)
                + (new Vector<double>(paddedZ, i) * toward.Z);
            (Vector<double> sin, Vector<double> cos) = Vector.SinCos(ahead * wavenumber);
            var amplitude = new Vector<double>(amplitudes, i);
            response.ReAt(i) = cos * amplitude;
            response.ImAt(i) = sin * amplitude;
        }
    }

    private static double[] Padded(double[] values)
    {
        var padded = new double[Simd.Pad(values.Length, Vector<double>.Count)];
        values.CopyTo(padded, 0);
        return padded;
    }
}

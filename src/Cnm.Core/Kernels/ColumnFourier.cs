namespace Cnm.Kernels;

/// <summary>
/// The discrete Fourier transform of every sensor's row at once, in double precision and with one sensor to a SIMD
/// lane. Rows whose length has a prime factor above 5 are padded with zeros. It allocates only when it meets a longer
/// row.
/// </summary>
internal sealed class ColumnFourier(int sensors)
{
    private readonly FourierPasses<double> passes = new();
    private ComplexMatrix first = new(sensors, 1);
    private ComplexMatrix second = new(sensors, 1);

    /// <summary>The number of bins of the last transform.</summary>
    public int Length => passes.Length;

    /// <summary>Returns a matrix whose column k is Σ scale·x[t]·e^{−j2πkt/Length}, until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexMatrix Transform(ReadOnlySpan<Complex32> samples, double scale)
    {
        int count = samples.Length / sensors;
        passes.Resize(count);
        if (first.Columns < Length)
        {
            first = new ComplexMatrix(sensors, Length);
            second = new ComplexMatrix(sensors, Length);
        }

        for (int t = 0; t < count; t++)
        {
            ComplexColumn column = first[t];
            for (int m = 0; m < sensors; m++)
            {
                Complex32 sample = samples[(m * count) + t];
                column[m] = new Complex(sample.Real * scale, sample.Imaginary * scale);
            }
        }

        for (int t = count; t < Length; t++)
            first[t].Clear();

        int width = first.Stride / Vector<double>.Count;
        int pitch = first.Pitch / Vector<double>.Count;
        return passes.Transform(ref first[0].ReAt(0), ref second[0].ReAt(0), width, pitch) ? second : first;
    }
}

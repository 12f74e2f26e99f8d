using System.Numerics.Tensors;

namespace Cnm.Kernels;

/// <summary>
/// Sums a large record in segments, which several threads can share. The segments depend on the record's size alone,
/// and are added in their order, so the result is the same to the last bit on any number of threads.
/// </summary>
internal sealed class SegmentedSum(SnapshotProducts total)
{
    // About a quarter of a millisecond, which repays waking a thread.
    private const long LeastProductsPerSegment = 1 << 22;
    private const int MaxSegments = 16;

    // Reading a sample from memory costs about as much as this many products.
    private const int ProductsPerRead = 8;

    private readonly List<SnapshotProducts> workers = [];

    public SnapshotProducts Total => total;

    /// <summary>Leaves the whole record's sums in <see cref="Total"/>. On one thread it allocates only once.</summary>
    public void Sum(ReadOnlySpan<Complex32> samples, int threads)
    {
        int count = samples.Length / total.Sensors;
        int length = SegmentLength(count);
        if (length >= count)
        {
            total.Sum(samples, 0, count);
            return;
        }

        // The first segment is summed straight into the total.
        int segments = (count + length - 1) / length;
        for (int first = 0; first < segments; first += threads)
        {
            int atOnce = Math.Min(threads, segments - first);
            int spares = first == 0 ? atOnce - 1 : atOnce;
            while (workers.Count < spares)
                workers.Add(total.CreateAnother());

            int from = first * length;
            if (atOnce == 1)
                WorkerFor(from, 0).Sum(samples, from, Math.Min(from + length, count));
            else
                SumInParallel(samples, from, length, atOnce);

            for (int worker = 0; worker < spares; worker++)
                TensorPrimitives.Add(total.Sums, workers[worker].Sums, total.Sums);
        }
    }

    private SnapshotProducts WorkerFor(int from, int index)
    {
        if (from > 0)
            return workers[index];
        return index == 0 ? total : workers[index - 1];
    }

    private int SegmentLength(int count)
    {
        long products = (long)count * total.Sensors * (total.Sensors + ProductsPerRead);
        if (products < 2 * LeastProductsPerSegment)
            return count;

        // A power of two divides evenly among the usual numbers of cores.
        int segments = 1 << BitOperations.Log2((ulong)Math.Min(products / LeastProductsPerSegment, MaxSegments));
        return Simd.Pad((count + segments - 1) / segments, total.Chunk);
    }

    private unsafe void SumInParallel(ReadOnlySpan<Complex32> samples, int from, int length, int atOnce)
    {
        int sampleCount = samples.Length;
        int count = sampleCount / total.Sensors;
        fixed (Complex32* pinned = samples)
        {
            // A lambda can hold neither a span nor a fixed variable.
            Complex32* first = pinned;
            Parallel.For(0, atOnce, worker =>
            {
                int start = from + (worker * length);
                var all = new ReadOnlySpan<Complex32>(first, sampleCount);
                WorkerFor(from, worker).Sum(all, start, Math.Min(start + length, count));
            });
        }
    }
}

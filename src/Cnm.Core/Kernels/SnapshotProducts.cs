namespace Cnm.Kernels;

/// <summary>
/// One way to sum x·xᴴ over snapshots. The sums are real and in double precision, in a layout of the kernel's own, and
/// those of two stretches of a record can be added entry by entry.
/// </summary>
internal abstract class SnapshotProducts(int sensors, int sumCount)
{
    private readonly AlignedBuffer<double> sums = new(sumCount);

    public int Sensors => sensors;

    public Span<double> Sums => sums.Span;

    /// <summary>How many snapshots the kernel takes at a time.</summary>
    public abstract int Chunk { get; }

    /// <summary>Another kernel of this kind, for another thread.</summary>
    public abstract SnapshotProducts CreateAnother();

    /// <summary>Sets the sums to those of the snapshots from one index up to another.</summary>
    public abstract void Sum(ReadOnlySpan<Complex32> samples, int from, int to);

    /// <summary>A diagonal entry of X·Xᴴ.</summary>
    public abstract double EnergyOf(int sensor);

    /// <summary>Writes scale·X·Xᴴ.</summary>
    public abstract void Write(double scale, ComplexMatrix covariance);
}

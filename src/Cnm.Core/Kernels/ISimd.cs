namespace Cnm.Kernels;

/// <summary>
/// The vector operations of the costliest kernels. <see cref="Vector{T}"/> stays at 256 bits on a processor with
/// AVX-512, so these kernels are written once against this interface and compiled for both widths.
/// </summary>
internal interface ISimd<TVector, T>
    where TVector : struct
{
    static abstract int Count { get; }

    static abstract TVector Load(ref T source, nint offset);

    static abstract void Store(TVector value, ref T destination, nint offset);

    static abstract TVector Broadcast(T value);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);

    /// <summary>Adds the sum of each vector's lanes to one of four neighbouring doubles.</summary>
    static abstract void AddSums(TVector a, TVector b, TVector c, TVector d, ref double totals);
}

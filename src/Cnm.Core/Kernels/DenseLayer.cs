using System.Runtime.Intrinsics;

namespace Cnm.Kernels;

/// <summary>
/// Y = X·W + b for rows of features, register-blocked. Rows of Y are padded with zeros to <see cref="Stride"/>.
/// </summary>
internal sealed class DenseLayer
{
    private const int RowBlock = 6;

    private readonly AlignedBuffer<float> weights;
    private readonly AlignedBuffer<float> bias;
    private readonly bool wide;
    private readonly int panel;

    /// <summary>Creates the layer from a matrix with a row for each input.</summary>
    public DenseLayer(ReadOnlySpan<float> matrix, ReadOnlySpan<float> offsets)
        : this(matrix, offsets, prefers512Bits: Vector512.IsHardwareAccelerated) { }

    /// <summary>
    /// The same with a choice of the vectors' width. The runtime emulates any that the processor lacks.
    /// </summary>
    public DenseLayer(ReadOnlySpan<float> matrix, ReadOnlySpan<float> offsets, bool prefers512Bits)
    {
        Outputs = offsets.Length;
        Inputs = matrix.Length / Outputs;
        Stride = Simd.Pad(Outputs, Math.Max(Simd.MaxFloats, 2 * Vector<float>.Count));
        wide = prefers512Bits && Stride % (2 * Vector512<float>.Count) == 0;
        panel = 2 * (wide ? Vector512<float>.Count : Vector<float>.Count);
        weights = new AlignedBuffer<float>(Inputs * Stride);
        bias = new AlignedBuffer<float>(Stride);
        offsets.CopyTo(bias.Span);

        // Panels two vectors wide, each stored input after input, so that the kernels read memory in order.
        for (int first = 0; first < Outputs; first += panel)
        {
            int width = Math.Min(panel, Outputs - first);
            Span<float> stored = weights.Span[(first * Inputs)..];
            for (int i = 0; i < Inputs; i++)
                matrix.Slice((i * Outputs) + first, width).CopyTo(stored[(i * panel)..]);
        }
    }

    public int Inputs { get; }

    public int Outputs { get; }

    public int Stride { get; }

    public void Apply(Span<float> input, Span<float> output) => Apply(input, Inputs, 1, output);

    public void Apply(Span<float> input, int inputStride, int rows, Span<float> output)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(input.Length, ((rows - 1) * inputStride) + Inputs);
        ArgumentOutOfRangeException.ThrowIfLessThan(output.Length, rows * Stride);
        if (wide)
            Multiply<Simd512<float>, Vector512<float>>(input, inputStride, rows, output);
        else
            Multiply<PortableSimd<float>, Vector<float>>(input, inputStride, rows, output);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply<TSimd, TVector>(Span<float> input, int inputStride, int rows, Span<float> output)
        where TSimd : ISimd<TVector, float>
        where TVector : struct
    {
        for (int first = 0; first < Stride; first += panel)
        {
            ref float w = ref weights.Span[first * Inputs];
            ref float b = ref bias.Span[first];

            // Blocks of nearly equal height, since a low one has too few sums to hide their latency.
            int row = 0;
            for (int blocks = (rows + RowBlock - 1) / RowBlock; blocks > 0; blocks--)
            {
                int height = rows - row == blocks * RowBlock ? RowBlock : (rows - row) / blocks;
                ref float x = ref input[row * inputStride];
                ref float y = ref output[(row * Stride) + first];
                switch (height)
                {
                    case 1:
                        OneRow<TSimd, TVector>(ref x, Inputs, ref w, ref b, ref y);
                        break;
                    case 2:
                        Rows<TSimd, TVector, ICount.Two>(ref x, inputStride, ref w, ref b, ref y);
                        break;
                    case 3:
                        Rows<TSimd, TVector, ICount.Three>(ref x, inputStride, ref w, ref b, ref y);
                        break;
                    case 4:
                        Rows<TSimd, TVector, ICount.Four>(ref x, inputStride, ref w, ref b, ref y);
                        break;
                    case 5:
                        Rows<TSimd, TVector, ICount.Five>(ref x, inputStride, ref w, ref b, ref y);
                        break;
                    default:
                        Rows<TSimd, TVector, ICount.Six>(ref x, inputStride, ref w, ref b, ref y);
                        break;
                }

                row += height;
            }
        }
    }

    // Row k sums the left half of the panel in ak and the right half in bk: up to twelve sums, each in a register.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Rows<TSimd, TVector, THeight>(ref float x, nint xStride, ref float w, ref float b, ref float y)
        where TSimd : ISimd<TVector, float>
        where TVector : struct
        where THeight : ICount
    {
        nint inputs = Inputs;
        TVector a0 = TSimd.Load(ref b, 0);
        TVector b0 = TSimd.Load(ref b, TSimd.Count);
        TVector a1 = a0;
        TVector b1 = b0;
        TVector a2 = a0;
        TVector b2 = b0;
        TVector a3 = a0;
        TVector b3 = b0;
        TVector a4 = a0;
        TVector b4 = b0;
        TVector a5 = a0;
        TVector b5 = b0;
        ref float x1 = ref Unsafe.Add(ref x, xStride);
        ref float x2 = ref Unsafe.Add(ref x1, THeight.Value > 2 ? xStride : 0);
        ref float x3 = ref Unsafe.Add(ref x2, THeight.Value > 3 ? xStride : 0);
        ref float x4 = ref Unsafe.Add(ref x3, THeight.Value > 4 ? xStride : 0);
        ref float x5 = ref Unsafe.Add(ref x4, THeight.Value > 5 ? xStride : 0);
        for (nint i = 0; i < inputs; i++, w = ref Unsafe.Add(ref w, 2 * TSimd.Count))
        {
            TVector left = TSimd.Load(ref w, 0);
            TVector right = TSimd.Load(ref w, TSimd.Count);
            Step<TSimd, TVector>(ref Unsafe.Add(ref x, i), left, right, ref a0, ref b0);
            Step<TSimd, TVector>(ref Unsafe.Add(ref x1, i), left, right, ref a1, ref b1);
            if (THeight.Value > 2)
                Step<TSimd, TVector>(ref Unsafe.Add(ref x2, i), left, right, ref a2, ref b2);
            if (THeight.Value > 3)
                Step<TSimd, TVector>(ref Unsafe.Add(ref x3, i), left, right, ref a3, ref b3);
            if (THeight.Value > 4)
                Step<TSimd, TVector>(ref Unsafe.Add(ref x4, i), left, right, ref a4, ref b4);
            if (THeight.Value > 5)
                Step<TSimd, TVector>(ref Unsafe.Add(ref x5, i), left, right, ref a5, ref b5);
        }

        nint yStride = Stride;
        Store<TSimd, TVector>(a0, b0, ref y, 0);
        Store<TSimd, TVector>(a1, b1, ref y, yStride);
        if (THeight.Value > 2)
            Store<TSimd, TVector>(a2, b2, ref y, 2 * yStride);
        if (THeight.Value > 3)
            Store<TSimd, TVector>(a3, b3, ref y, 3 * yStride);
        if (THeight.Value > 4)
            Store<TSimd, TVector>(a4, b4, ref y, 4 * yStride);
        if (THeight.Value > 5)
            Store<TSimd, TVector>(a5, b5, ref y, 5 * yStride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step<TSimd, TVector>(ref float x, TVector left, TVector right, ref TVector a, ref TVector b)
        where TSimd : ISimd<TVector, float>
        where TVector : struct
    {
        TVector value = TSimd.Broadcast(x);
        a = TSimd.MultiplyAdd(value, left, a);
        b = TSimd.MultiplyAdd(value, right, b);
    }

    // Three inputs at a time make six independent sums, which hides the latency of a multiply-add.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OneRow<TSimd, TVector>(ref float x, nint inputs, ref float w, ref float b, ref float y)
        where TSimd : ISimd<TVector, float>
        where TVector : struct
    {
        TVector a0 = TSimd.Load(ref b, 0);
        TVector b0 = TSimd.Load(ref b, TSimd.Count);
        TVector a1 = default;
        TVector b1 = default;
        TVector a2 = default;
        TVector b2 = default;
        nint i = 0;
        for (; i + 3 <= inputs; i += 3, w = ref Unsafe.Add(ref w, 6 * TSimd.Count))
        {
            TVector first = TSimd.Broadcast(Unsafe.Add(ref x, i));
            TVector second = TSimd.Broadcast(Unsafe.Add(ref x, i + 1));
            TVector third = TSimd.Broadcast(Unsafe.Add(ref x, i + 2));
            a0 = TSimd.MultiplyAdd(first, TSimd.Load(ref w, 0), a0);
            b0 = TSimd.MultiplyAdd(first, TSimd.Load(ref w, TSimd.Count), b0);
            a1 = TSimd.MultiplyAdd(second, TSimd.Load(ref w, 2 * TSimd.Count), a1);
            b1 = TSimd.MultiplyAdd(second, TSimd.Load(ref w, 3 * TSimd.Count), b1);
            a2 = TSimd.MultiplyAdd(third, TSimd.Load(ref w, 4 * TSimd.Count), a2);
            b2 = TSimd.MultiplyAdd(third, TSimd.Load(ref w, 5 * TSimd.Count), b2);
        }

        for (; i < inputs; i++, w = ref Unsafe.Add(ref w, 2 * TSimd.Count))
        {
            a0 = TSimd.MultiplyAdd(TSimd.Broadcast(Unsafe.Add(ref x, i)), TSimd.Load(ref w, 0), a0);
            b0 = TSimd.MultiplyAdd(TSimd.Broadcast(Unsafe.Add(ref x, i)), TSimd.Load(ref w, TSimd.Count), b0);
        }

        TVector one = TSimd.Broadcast(1);
        a0 = TSimd.MultiplyAdd(a1, one, a0);
        b0 = TSimd.MultiplyAdd(b1, one, b0);
        Store<TSimd, TVector>(TSimd.MultiplyAdd(a2, one, a0), TSimd.MultiplyAdd(b2, one, b0), ref y, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TSimd, TVector>(TVector left, TVector right, ref float y, nint offset)
        where TSimd : ISimd<TVector, float>
        where TVector : struct
    {
        TSimd.Store(left, ref y, offset);
        TSimd.Store(right, ref y, offset + TSimd.Count);
    }
}

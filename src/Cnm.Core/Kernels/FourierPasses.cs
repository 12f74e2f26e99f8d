namespace Cnm.Kernels;

/// <summary>
/// Stockham's fast Fourier transform in radices 4, 2, 3 and 5, of one series in each SIMD lane. A point is some vectors
/// of real parts and then as many of imaginary parts. It allocates only when it meets a longer series.
/// </summary>
internal sealed class FourierPasses<T>
    where T : unmanaged, INumberBase<T>
{
    private T[] cosines = [];
    private T[] sines = [];

    /// <summary>The number of points.</summary>
    public int Length { get; private set; }

    /// <summary>Prepares for the shortest length of at least so many points that has no prime factor above 5.</summary>
    public void Resize(int count)
    {
        while (!IsSmooth(count))
            count++;
        if (count == Length)
            return;

        Length = count;
        if (cosines.Length < count)
        {
            cosines = new T[count];
            sines = new T[count];
        }

        for (int k = 0; k < count; k++)
        {
            Complex root = ComplexMath.Phasor(-Math.Tau * k / count);
            cosines[k] = T.CreateTruncating(root.Real);
            sines[k] = T.CreateTruncating(root.Imaginary);
        }
    }

    /// <summary>Transforms the first buffer's points. Returns whether the result lies in the second.</summary>
    /// <param name="first">The start of the series.</param>
    /// <param name="second">The start of as much room again.</param>
    /// <param name="width">How many vectors a point's real parts fill.</param>
    /// <param name="pitch">How many vectors lie from one point's start to the next.</param>
    public bool Transform(ref Vector<T> first, ref Vector<T> second, int width, int pitch)
    {
        bool isInSecond = false;
        int stride = 1;
        while (stride < Length)
        {
            ref Vector<T> source = ref isInSecond ? ref second : ref first;
            ref Vector<T> target = ref isInSecond ? ref first : ref second;
            int left = Length / stride;
            if (left % 4 == 0)
                stride = Pass<ICount.Four>(ref source, ref target, stride, width, pitch);
            else if (left % 2 == 0)
                stride = Pass<ICount.Two>(ref source, ref target, stride, width, pitch);
            else if (left % 3 == 0)
                stride = Pass<ICount.Three>(ref source, ref target, stride, width, pitch);
            else
                stride = Pass<ICount.Five>(ref source, ref target, stride, width, pitch);
            isInSecond = !isInSecond;
        }

        return isInSecond;
    }

    private static bool IsSmooth(int length)
    {
        foreach (int prime in (ReadOnlySpan<int>)[2, 3, 5])
        {
            while (length % prime == 0)
                length /= prime;
        }

        return length == 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Constant(double value) => new Vector<T>(T.CreateTruncating(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexLanes<T> Load(ref Vector<T> point, nint offset, nint width) =>
        new ComplexLanes<T>(Unsafe.Add(ref point, offset), Unsafe.Add(ref point, offset + width));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(ComplexLanes<T> value, ref Vector<T> point, nint offset, nint width)
    {
        Unsafe.Add(ref point, offset) = value.Re;
        Unsafe.Add(ref point, offset + width) = value.Im;
    }

    // Returns the next pass's stride.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Pass<TRadix>(ref Vector<T> source, ref Vector<T> target, int stride, nint width, nint pitch)
        where TRadix : ICount
    {
        int groups = Length / stride / TRadix.Value;
        nint outStep = stride * pitch;
        nint inStep = groups * outStep;
        for (int group = 0; group < groups; group++)
        {
            int turn = group * stride;
            ComplexLanes<T> w1 = Root(turn);
            ComplexLanes<T> w2 = TRadix.Value > 2 ? Root(2 * turn) : default;
            ComplexLanes<T> w3 = TRadix.Value > 3 ? Root(3 * turn) : default;
            ComplexLanes<T> w4 = TRadix.Value > 4 ? Root(4 * turn) : default;
            ref Vector<T> from = ref Unsafe.Add(ref source, group * outStep);
            ref Vector<T> to = ref Unsafe.Add(ref target, TRadix.Value * group * outStep);
            for (nint point = 0; point < outStep; point += pitch)
            {
                for (nint at = point; at < point + width; at++)
                {
                    ref Vector<T> x = ref Unsafe.Add(ref from, at);
                    ref Vector<T> y = ref Unsafe.Add(ref to, at);
                    if (TRadix.Value == 2)
                        Radix2(ref x, inStep, ref y, outStep, width, w1);
                    else if (TRadix.Value == 3)
                        Radix3(ref x, inStep, ref y, outStep, width, w1, w2);
                    else if (TRadix.Value == 4)
                        Radix4(ref x, inStep, ref y, outStep, width, w1, w2, w3);
                    else
                        Radix5(ref x, inStep, ref y, outStep, width, w1, w2, w3, w4);
                }
            }
        }

        return stride * TRadix.Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ComplexLanes<T> Root(int k) => new ComplexLanes<T>(new Vector<T>(cosines[k]), new Vector<T>(sines[k]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Radix2(
        ref Vector<T> x,
        nint inStep,
        ref Vector<T> y,
        nint outStep,
        nint width,
        ComplexLanes<T> w1
    )
    {
        ComplexLanes<T> a = Load(ref x, 0, width);
        ComplexLanes<T> b = Load(ref x, inStep, width);
        Store(a + b, ref y, 0, width);
        Store((a - b) * w1, ref y, outStep, width);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Radix3(
        ref Vector<T> x,
        nint inStep,
        ref Vector<T> y,
        nint outStep,
        nint width,
        ComplexLanes<T> w1,
        ComplexLanes<T> w2
    )
    {
        const double Sin120 = 0.86602540378443864676;
        ComplexLanes<T> a = Load(ref x, 0, width);
        ComplexLanes<T> b = Load(ref x, inStep, width);
        ComplexLanes<T> c = Load(ref x, 2 * inStep, width);
        ComplexLanes<T> sum = b + c;
        ComplexLanes<T> even = a - (sum * Constant(0.5));
        ComplexLanes<T> odd = (b - c) * Constant(Sin120);
        Store(a + sum, ref y, 0, width);
        Store(even.MinusJ(odd) * w1, ref y, outStep, width);
        Store(even.PlusJ(odd) * w2, ref y, 2 * outStep, width);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Radix4(
        ref Vector<T> x,
        nint inStep,
        ref Vector<T> y,
        nint outStep,
        nint width,
        ComplexLanes<T> w1,
        ComplexLanes<T> w2,
        ComplexLanes<T> w3
    )
    {
        ComplexLanes<T> a = Load(ref x, 0, width);
        ComplexLanes<T> c = Load(ref x, 2 * inStep, width);
        ComplexLanes<T> evenSum = a + c;
        ComplexLanes<T> evenDifference = a - c;
        ComplexLanes<T> b = Load(ref x, inStep, width);
        ComplexLanes<T> d = Load(ref x, 3 * inStep, width);
        ComplexLanes<T> oddSum = b + d;
        ComplexLanes<T> oddDifference = b - d;
        Store(evenSum + oddSum, ref y, 0, width);
        Store((evenSum - oddSum) * w2, ref y, 2 * outStep, width);
        Store(evenDifference.MinusJ(oddDifference) * w1, ref y, outStep, width);
        Store(evenDifference.PlusJ(oddDifference) * w3, ref y, 3 * outStep, width);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Radix5(
        ref Vector<T> x,
        nint inStep,
        ref Vector<T> y,
        nint outStep,
        nint width,
        ComplexLanes<T> w1,
        ComplexLanes<T> w2,
        ComplexLanes<T> w3,
        ComplexLanes<T> w4
    )
    {
        const double Cos72 = 0.30901699437494742410;
        const double Sin72 = 0.95105651629515357212;
        const double Cos144 = -0.80901699437494742410;
        const double Sin144 = 0.58778525229247312917;
        ComplexLanes<T> b = Load(ref x, inStep, width);
        ComplexLanes<T> e = Load(ref x, 4 * inStep, width);
        ComplexLanes<T> outerSum = b + e;
        ComplexLanes<T> outerDifference = b - e;
        ComplexLanes<T> c = Load(ref x, 2 * inStep, width);
        ComplexLanes<T> d = Load(ref x, 3 * inStep, width);
        ComplexLanes<T> innerSum = c + d;
        ComplexLanes<T> innerDifference = c - d;
        ComplexLanes<T> a = Load(ref x, 0, width);
        Store(a + outerSum + innerSum, ref y, 0, width);

        ComplexLanes<T> even = a + (outerSum * Constant(Cos72)) + (innerSum * Constant(Cos144));
        ComplexLanes<T> odd = (outerDifference * Constant(Sin72)) + (innerDifference * Constant(Sin144));
        Store(even.MinusJ(odd) * w1, ref y, outStep, width);
        Store(even.PlusJ(odd) * w4, ref y, 4 * outStep, width);

        even = a + (outerSum * Constant(Cos144)) + (innerSum * Constant(Cos72));
        odd = (outerDifference * Constant(Sin144)) - (innerDifference * Constant(Sin72));
        Store(even.MinusJ(odd) * w2, ref y, 2 * outStep, width);
        Store(even.PlusJ(odd) * w3, ref y, 3 * outStep, width);
    }
}

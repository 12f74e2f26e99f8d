namespace Cnm.Kernels;

/// <summary>
/// Eigenvalues and eigenvectors of a real symmetric tridiagonal matrix by implicit QL (Golub and Van Loan, §8.3). It
/// can stop when the largest few are known, and go on later.
/// </summary>
internal sealed class TridiagonalEigen(int capacity)
{
    private const double Epsilon = 1.2e-16;
    private const int MaxSweeps = 60;

    // Keeps a rotation of two zeros from dividing by zero.
    private const double MinRadiusSquared = 1e-300;

    private readonly double[] diagonal = new double[capacity];
    private readonly double[] offDiagonal = new double[capacity];
    private readonly AlignedBuffer<double> vectors = new(capacity * Simd.Pad(capacity, Vector<double>.Count));

    // The rows that have split off, by falling eigenvalue.
    private readonly int[] order = new int[capacity];
    private int size;
    private int stride;
    private int solved;
    private double negligible;

    /// <summary>The eigenvalue of a rank, with 0 for the largest.</summary>
    public double ValueOf(int rank) => diagonal[order[rank]];

    public ReadOnlySpan<double> VectorOf(int rank) => vectors.Span.Slice(order[rank] * stride, size);

    /// <summary>Takes a copy of a matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(ReadOnlySpan<double> newDiagonal, ReadOnlySpan<double> newOffDiagonal)
    {
        int rows = newDiagonal.Length;
        newDiagonal.CopyTo(diagonal);
        newOffDiagonal[..(rows - 1)].CopyTo(offDiagonal);
        size = rows;
        stride = Simd.Pad(rows, Vector<double>.Count);
        solved = 0;
        offDiagonal[rows - 1] = 0;
        Span<double> identity = vectors.Span[..(rows * stride)];
        identity.Clear();
        double norm = 0;
        for (int i = 0; i < rows; i++)
        {
            identity[i * (stride + 1)] = 1;
            norm = double.MaxNative(norm, Math.Abs(diagonal[i]) + Math.Abs(offDiagonal[i]));
        }

        negligible = Epsilon * norm;
    }

    /// <summary>Works until so many of the largest eigenvalues and their vectors are known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(int count)
    {
        while (solved < size && (solved < count || !(ValueOf(count - 1) > BoundOfTheRest())))
        {
            SplitOff(solved);
            int at = solved;
            for (; at > 0 && ValueOf(at - 1) < diagonal[solved]; at--)
                order[at] = order[at - 1];
            order[at] = solved;
            solved++;
        }
    }

    // Gershgorin's bound on the eigenvalues of the rows that have not split off.
    private double BoundOfTheRest()
    {
        double bound = double.NegativeInfinity;
        double above = 0;
        for (int i = solved; i < size; i++)
        {
            double below = Math.Abs(offDiagonal[i]);
            bound = double.MaxNative(bound, diagonal[i] + above + below);
            above = below;
        }

        return bound;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SplitOff(int first)
    {
        double[] d = diagonal;
        double[] e = offDiagonal;
        nint length = stride;
        ref double z = ref vectors.First;
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            int last = first;
            while (last < size - 1 && Math.Abs(e[last]) > negligible)
                last++;
            if (last == first)
                return;

            // Wilkinson's shift, and then rotations that chase the bulge from the last row up to the first.
            double half = (d[first + 1] - d[first]) / 2;
            double square = e[first] * e[first];
            double root = Math.CopySign(Math.Sqrt((half * half) + square), half);
            double g = d[last] - d[first] + (square / (half + root));
            double sin = 1;
            double cos = 1;
            double sinSquared = 1;
            double shift = 0;
            for (int i = last - 1; i >= first; i--)
            {
                double f = sin * e[i];
                double b = cos * e[i];
                double fSquared = sinSquared * (e[i] * e[i]);
                double radiusSquared = double.MultiplyAddEstimate(g, g, fSquared + MinRadiusSquared);
                double inverseSquared = 1 / radiusSquared;
                double radius = Math.Sqrt(radiusSquared);
                double carried = d[i + 1] - shift;

                // The square root stays off the chain from one rotation to the next for as long as it can.
                double scaled = double.MultiplyAddEstimate(d[i] - carried, f, 2 * g * b) * inverseSquared;
                e[i + 1] = radius;
                sinSquared = fSquared * inverseSquared;
                sin = f * inverseSquared * radius;
                cos = g * inverseSquared * radius;
                shift = f * scaled;
                d[i + 1] = carried + shift;
                g = double.MultiplyAddEstimate(g, scaled, -b);
                Rotate(ref Unsafe.Add(ref z, i * length), length, cos, sin);
            }

            d[first] -= shift;
            e[first] = g;
            e[last] = 0;
        }
    }

    // Two neighbouring columns x and y become c·x − s·y and s·x + c·y.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(ref double x, nint length, double cos, double sin)
    {
        var c = new Vector<double>(cos);
        var s = new Vector<double>(sin);
        ref double y = ref Unsafe.Add(ref x, length);
        for (nuint i = 0; i < (nuint)length; i += (nuint)Vector<double>.Count)
        {
            Vector<double> left = Vector.LoadUnsafe(ref x, i);
            Vector<double> right = Vector.LoadUnsafe(ref y, i);
            Simd.SubtractProduct(s, right, c * left).StoreUnsafe(ref x, i);
            Vector.MultiplyAddEstimate(c, right, s * left).StoreUnsafe(ref y, i);
        }
    }
}

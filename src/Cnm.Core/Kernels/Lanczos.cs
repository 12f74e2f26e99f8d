namespace Cnm.Kernels;

/// <summary>
/// The few leading eigenvectors of a large Hermitian matrix with entries of order one, by Lanczos' iteration with full
/// reorthogonalisation (Golub and Van Loan, §10.3). It answers only where it can prove that they span the right space.
/// </summary>
internal sealed class Lanczos
{
    // The sine of the largest angle that is allowed between the answer and the true space.
    private const double Tolerance = 1e-10;

    // Eigenvalues that stand well above the noise take about this many steps beyond their number.
    private const int StepsBeforeFirstCheck = 6;

    // Beyond this the leading eigenvalues are too near the others, and the full decomposition is the surer way.
    private const int MaxSteps = 64;

    // A step this short, against the mean diagonal, has found a space that the matrix does not leave.
    private const double Breakdown = 1e-11;

    // The most that rounding can have taken from the sum of a matrix's squares, as a share of it.
    private const double RoundingShare = 1e-13;

    private readonly int size;
    private readonly int maxSteps;
    private readonly ComplexMatrix basis;
    private readonly ComplexMatrix coordinates;
    private readonly double[] diagonal;
    private readonly double[] offDiagonal;
    private readonly TridiagonalEigen ritz;

    public Lanczos(int size)
    {
        this.size = size;
        maxSteps = Math.Min(2 * size / 3, MaxSteps);
        basis = new ComplexMatrix(size, maxSteps + 1);
        coordinates = new ComplexMatrix(maxSteps, 1);
        diagonal = new double[maxSteps];
        offDiagonal = new double[maxSteps];
        ritz = new TridiagonalEigen(maxSteps);
        Vectors = new ComplexMatrix(size, maxSteps);

        // A chirp of irrational rate has a part in every plane wave.
        for (int m = 0; m < size; m++)
            basis[m, 0] = ComplexMath.Phasor(Math.Sqrt(2) * m * m) / Math.Sqrt(size);
    }

    /// <summary>The eigenvectors of the last success, by falling eigenvalue.</summary>
    public ComplexMatrix Vectors { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFind(ComplexMatrix matrix, int count)
    {
        int nextCheck = count + StepsBeforeFirstCheck;
        if (nextCheck > maxSteps)
            return false;

        double trace = 0;
        double squares = 0;
        for (int m = 0; m < size; m++)
        {
            trace += matrix[m, m].Real;
            squares += matrix[m].NormSquared();
        }

        for (int steps = 1; steps <= maxSteps; steps++)
        {
            bool hasEnded = !TryStep(matrix, steps - 1, Breakdown * Math.Abs(trace) / size);
            if (steps < nextCheck && !hasEnded)
                continue;

            if (steps >= count && IsProved(steps, count, trace, squares))
            {
                WriteVectors(steps, count);
                return true;
            }

            if (hasEnded)
                return false;
            nextCheck = Math.Min(steps + 1 + (steps / 4), maxSteps);
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryStep(ComplexMatrix matrix, int step, double leastLength)
    {
        ComplexColumn next = basis[step + 1];
        next.SetProduct(matrix, basis[step]);
        if (step > 0)
            next.Add(basis[step - 1], -offDiagonal[step - 1]);
        diagonal[step] = basis[step].Dot(next).Real;
        next.Add(basis[step], -diagonal[step]);
        for (int earlier = 0; earlier <= step; earlier++)
            next.Add(basis[earlier], -basis[earlier].Dot(next));

        offDiagonal[step] = Math.Sqrt(next.NormSquared());
        if (!(offDiagonal[step] > leastLength))
            return false;

        next.Set(next, 1 / offDiagonal[step]);
        return true;
    }

    // By Davis and Kahan's theorem the angle is at most the residual over the gap to the next eigenvalue. The iteration
    // may have missed that eigenvalue, so it is bounded: outside some Ritz vectors, the matrix's trace and its sum of
    // squares give the mean and the spread of the eigenvalues, and none can lie farther from the mean than they allow.
    private bool IsProved(int steps, int count, double trace, double squares)
    {
        ritz.Start(diagonal.AsSpan(0, steps), offDiagonal);

        squares *= 1 + RoundingShare;
        double residualSquared = 0;
        double leastGap = 0;
        for (int known = 1; known <= steps; known++)
        {
            ritz.Solve(known);
            double value = ritz.ValueOf(known - 1);
            double residual = offDiagonal[steps - 1] * ritz.VectorOf(known - 1)[^1];
            residualSquared += residual * residual;
            trace -= value;
            squares -= value * value;
            if (known < count)
                continue;
            if (known == count)
                leastGap = Math.Sqrt(residualSquared) / Tolerance;

            double mean = trace / (size - known);
            double outside = mean + Math.Sqrt(Math.Max(squares - (trace * mean), 0));
            double nextValue = known > count ? Math.Max(outside, ritz.ValueOf(count)) : outside;
            double highestAllowed = ritz.ValueOf(count - 1) - leastGap - Math.Sqrt(residualSquared);
            if (nextValue < highestAllowed)
                return true;
            if (mean > highestAllowed)
                return false;
        }

        return false;
    }

    private void WriteVectors(int steps, int count)
    {
        for (int rank = 0; rank < count; rank++)
        {
            ritz.VectorOf(rank).CopyTo(coordinates[0].Re);
            Vectors[rank].SetProduct(basis, coordinates[0], 0, steps);
        }
    }
}

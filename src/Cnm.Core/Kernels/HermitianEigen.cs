namespace Cnm.Kernels;

/// <summary>
/// Eigenvalues and eigenvectors of a Hermitian matrix with entries of order one. Each part is computed when it is first
/// asked for, and none depends on which were asked for before. It allocates only for a part's first matrix.
/// </summary>
internal sealed class HermitianEigen(int size)
{
    // In a smaller matrix Lanczos' iteration saves nothing.
    private const int LeastSizeForIteration = 24;

    private readonly Tridiagonalization reduction = new(size);
    private readonly TridiagonalEigen tridiagonal = new(size);
    private readonly double[] values = new double[size];
    private readonly ComplexMatrix vectors = new(size, size);

    // The matrix, for as long as its owner keeps it unchanged.
    private ComplexMatrix? deferred;
    private bool isReduced = true;
    private bool isStarted;
    private bool hasValues = true;
    private int knownVectors = int.MaxValue;

    /// <summary>The eigenvalues, largest first.</summary>
    public double[] Values => hasValues ? values : FindValues();

    /// <summary>The unit eigenvectors, in the order of <see cref="Values"/>.</summary>
    public ComplexMatrix Vectors => knownVectors >= size ? vectors : FindVectors(size);

    private Lanczos Iteration => field ??= new Lanczos(size);

    private LargestEigenpairs Largest => field ??= new LargestEigenpairs(size);

    private ComplexMatrix LargestVectors => field ??= new ComplexMatrix(size, LargestEigenpairs.MaxCount);

    /// <summary>Takes a matrix, which is then free to change.</summary>
    public void Decompose(ComplexMatrix matrix)
    {
        Defer(matrix);
        Reduce();
        deferred = null;
    }

    /// <summary>Takes a matrix that stays as it is for as long as this is asked about it.</summary>
    public void Defer(ComplexMatrix matrix)
    {
        deferred = matrix;
        isReduced = false;
        isStarted = false;
        hasValues = false;
        knownVectors = 0;
    }

    /// <summary>
    /// A matrix whose first columns are the eigenvectors of so many of the largest eigenvalues, until the next call.
    /// </summary>
    public ComplexMatrix Leading(int count)
    {
        bool isLarge = size >= LeastSizeForIteration;
        if (isLarge && count > 0 && deferred is not null && Iteration.TryFind(deferred, count))
            return Iteration.Vectors;
        if (!isLarge && TryFindLargest(count))
            return LargestVectors;
        return knownVectors >= count ? vectors : FindVectors(count);
    }

    private void Reduce()
    {
        if (!isReduced)
            reduction.Reduce(deferred!);
        isReduced = true;
    }

    private bool TryFindLargest(int count)
    {
        if (count == 0 || count > LargestEigenpairs.MaxCount)
            return false;

        Reduce();
        if (!Largest.TryFind(reduction.Diagonal, reduction.OffDiagonal, count))
            return false;

        reduction.Lift(Largest.Rows, count, LargestVectors, firstColumn: 0);
        return true;
    }

    private void Solve(int count)
    {
        Reduce();
        if (!isStarted)
            tridiagonal.Start(reduction.Diagonal, reduction.OffDiagonal);
        isStarted = true;
        tridiagonal.Solve(count);
    }

    private double[] FindValues()
    {
        Solve(size);
        for (int rank = 0; rank < size; rank++)
            values[rank] = tridiagonal.ValueOf(rank);
        hasValues = true;
        return values;
    }

    private ComplexMatrix FindVectors(int count)
    {
        Solve(count);
        reduction.Lift(tridiagonal, count, vectors);
        knownVectors = count;
        return vectors;
    }
}

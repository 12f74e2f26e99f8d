using MathNet.Numerics.LinearAlgebra;

namespace Cnm.Kernels;

/// <summary>
/// A small complex matrix that is reused from scene to scene, stored as one <see cref="ComplexColumn"/> after another.
/// </summary>
internal sealed class ComplexMatrix
{
    // Columns a multiple of 1 KB apart would compete for a few places in the cache, so a line is put between them.
    private const int CrowdedPitch = 128;
    private const int CacheLine = 8;

    private readonly AlignedBuffer<double> values;

    public ComplexMatrix(int rows, int columns)
    {
        Rows = rows;
        Columns = columns;
        Stride = Simd.Pad(rows, System.Numerics.Vector<double>.Count);
        Pitch = (2 * Stride) + (2 * Stride % CrowdedPitch == 0 ? CacheLine : 0);
        values = new AlignedBuffer<double>(Pitch * columns);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The padded number of rows.</summary>
    public int Stride { get; }

    /// <summary>How many doubles lie from one column's start to the next.</summary>
    public int Pitch { get; }

    public ComplexColumn this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new ComplexColumn(ref Unsafe.Add(ref values.First, Pitch * column), Stride);
    }

    public Complex this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => this[column][row];
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            ComplexColumn target = this[column];
            target[row] = value;
        }
    }

    public static ComplexMatrix From(Matrix<Complex> source)
    {
        var matrix = new ComplexMatrix(source.RowCount, source.ColumnCount);
        foreach ((int row, int column, Complex value) in source.EnumerateIndexed())
            matrix[row, column] = value;
        return matrix;
    }

    public Matrix<Complex> ToMathNet(int? columns = null) =>
        CreateMatrix.Dense(Rows, columns ?? Columns, (row, column) => this[row, column]);

    public void Clear() => values.Span.Clear();

    public void Set(ComplexMatrix source) => source.values.Span.CopyTo(values.Span);

    public void SetIdentity(double scale = 1)
    {
        Clear();
        for (int i = 0; i < Columns; i++)
            this[i, i] = scale;
    }

    /// <summary>this += scale·u·vᴴ.</summary>
    public void AddOuter(ComplexColumn u, ComplexColumn v, double scale = 1) => RankUpdate.AddOuter(this, u, v, scale);
}

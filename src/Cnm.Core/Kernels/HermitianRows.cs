namespace Cnm.Kernels;

/// <summary>
/// Hermitian matrices, each flattened to one real row as Re + Im. That keeps inner products, so the dot product of two
/// rows is the trace of the product of their matrices.
/// </summary>
internal sealed class HermitianRows(int size)
{
    private readonly int stride = Simd.Pad(size, Vector<double>.Count);
    private readonly int rowLength = Simd.Pad(size * Simd.Pad(size, Vector<double>.Count), RowProducts.LengthBlock);
    private AlignedBuffer<double> values = new(0);
    private int count;

    /// <summary>Starts again with some rows of zeros.</summary>
    public void Reset(int rows)
    {
        count = rows;
        int length = Simd.Pad(rows, RowProducts.RowBlock) * rowLength;
        if (values.Length < length)
            values = new AlignedBuffer<double>(length);
        values.Span[..length].Clear();
    }

    public void AddIdentity(int row, double scale)
    {
        Span<double> target = values.Span.Slice(row * rowLength, rowLength);
        for (int m = 0; m < size; m++)
            target[m * (stride + 1)] += scale;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int row, ComplexMatrix hermitian, double scale)
    {
        ref Vector<double> target = ref FirstOf(row);
        for (int column = 0; column < size; column++)
        {
            for (nint i = 0; i < stride; i += Vector<double>.Count)
            {
                target += (hermitian[column].ReAt(i) + hermitian[column].ImAt(i)) * scale;
                target = ref Unsafe.Add(ref target, 1);
            }
        }
    }

    /// <summary>Adds factor·u·vᴴ and its conjugate transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddPair(int row, ComplexColumn u, ComplexColumn v, Complex factor)
    {
        // Re + Im of x·z is Re x·(Re z + Im z) + Im x·(Re z − Im z).
        var sum = new Vector<double>(factor.Real + factor.Imaginary);
        var difference = new Vector<double>(factor.Real - factor.Imaginary);
        ref Vector<double> first = ref FirstOf(row);
        int columns = size;
        nint perColumn = stride / Vector<double>.Count;
        for (nint block = 0; block < perColumn; block++)
        {
            ComplexLanes<double> uRows = u.At(block * Vector<double>.Count);
            ComplexLanes<double> vRows = v.At(block * Vector<double>.Count);
            Vector<double> onVRe = Vector.MultiplyAddEstimate(sum, uRows.Re, difference * uRows.Im);
            Vector<double> onVIm = Simd.SubtractProduct(difference, uRows.Re, sum * uRows.Im);
            Vector<double> onURe = Vector.MultiplyAddEstimate(difference, vRows.Re, sum * vRows.Im);
            Vector<double> onUIm = Simd.SubtractProduct(sum, vRows.Re, difference * vRows.Im);
            ref Vector<double> target = ref Unsafe.Add(ref first, block);
            for (int column = 0; column < columns; column++)
            {
                var uHere = u.Spread(column);
                var vHere = v.Spread(column);
                Vector<double> entries = Vector.MultiplyAddEstimate(onVRe, vHere.Re, target);
                entries = Vector.MultiplyAddEstimate(onVIm, vHere.Im, entries);
                entries = Vector.MultiplyAddEstimate(onURe, uHere.Re, entries);
                target = Vector.MultiplyAddEstimate(onUIm, uHere.Im, entries);
                target = ref Unsafe.Add(ref target, perColumn);
            }
        }
    }

    /// <summary>Writes the lower triangle of the rows' Gram matrix, which has room for whole blocks of rows.</summary>
    public void WriteGram(Span<double> gram, int gramStride)
    {
        gram[..(Simd.Pad(count, RowProducts.RowBlock) * gramStride)].Clear();
        RowProducts.Add(values.Span, values.Span, count, rowLength, gram, gramStride, lowerOnly: true);
    }

    private ref Vector<double> FirstOf(int row) => ref values.Span.Slice(row * rowLength, rowLength).AsVectors()[0];
}

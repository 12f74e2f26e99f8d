namespace Cnm.ML.Rows;

/// <summary>An input row with the added columns behind its own. It is a cursor too if its input is.</summary>
internal sealed class DirectionsRow : DataViewRowCursor
{
    private readonly DirectionsMapper mapper;
    private readonly DataViewRow input;
    private readonly HashSet<int> active;
    private readonly RowEstimator? estimator;

    public DirectionsRow(DirectionsMapper mapper, DataViewRow input, DataViewSchema.Column[] activeColumns)
    {
        this.mapper = mapper;
        this.input = input;
        active = [.. activeColumns.Select(column => column.Index)];
        OutputKind[] kinds = [.. activeColumns.Where(mapper.IsAdded).Select(mapper.KindOf)];
        if (kinds.Length > 0)
            estimator = new RowEstimator(mapper, input, separates: kinds.Contains(OutputKind.Signals));
    }

    public override long Position => input.Position;

    public override long Batch => input.Batch;

    public override DataViewSchema Schema => mapper.OutputSchema;

    public override bool MoveNext() => ((DataViewRowCursor)input).MoveNext();

    public override ValueGetter<DataViewRowId> GetIdGetter() => input.GetIdGetter();

    public override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column.Index);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        if (!mapper.IsAdded(column))
            return input.GetGetter<TValue>(input.Schema[column.Index]);
        if (estimator is null || !IsColumnActive(column))
            throw new InvalidOperationException($"The column '{column.Name}' is not active.");

        OutputKind kind = mapper.KindOf(column);
        Delegate getter =
            column.Type is TextDataViewType
                ? new ValueGetter<ReadOnlyMemory<char>>((ref text) => text = estimator.Text(kind).AsMemory())
                : new ValueGetter<VBuffer<float>>((ref vector) => estimator.Fill(kind, ref vector));
        return getter as ValueGetter<TValue>
            ?? throw new InvalidOperationException(
                $"The column '{column.Name}' is {column.Type}, and not {typeof(TValue)}."
            );
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            input.Dispose();
        base.Dispose(disposing);
    }
}

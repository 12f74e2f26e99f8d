namespace Cnm.ML;

/// <summary>A transformer bound to a schema: the input's columns, then the added ones.</summary>
internal sealed class DirectionsMapper : IRowToRowMapper
{
    public DirectionsMapper(DirectionsTransformer transformer, DataViewSchema input)
    {
        (Estimator, Options, InputSchema) = (transformer.Estimator, transformer.Options, input);
        Snapshots = Columns.Snapshots(input, Options.InputColumnName, Estimator.Array);
        Sources = Options.SourcesColumnName is { } name ? Columns.Count(input, name) : null;

        var schema = new DataViewSchema.Builder();
        schema.AddColumns(input);
        (Output Kind, string Name, DataViewType Type)[] added = Columns.Added(Options, Estimator.ScanDeg.Count);
        Array.ForEach(added, column => schema.AddColumn(column.Name, column.Type));
        (OutputSchema, Outputs) = (schema.ToSchema(), Array.ConvertAll(added, column => column.Kind));
    }

    public DoaEstimator Estimator { get; }

    public DirectionsOptions Options { get; }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    public DataViewSchema.Column Snapshots { get; }

    public DataViewSchema.Column? Sources { get; }

    public Output[] Outputs { get; }

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns)
    {
        HashSet<int> wanted = [.. dependingColumns.Select(column => column.Index)];
        if (wanted.Any(index => index >= InputSchema.Count))
            wanted.UnionWith([Snapshots.Index, Sources?.Index ?? -1]);
        return InputSchema.Where(column => wanted.Contains(column.Index));
    }

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        new DirectionsRow(this, input, activeColumns);
}

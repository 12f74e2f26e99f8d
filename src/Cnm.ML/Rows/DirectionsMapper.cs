namespace Cnm.ML.Rows;

/// <summary>A transformer bound to a schema: the input's columns, then the added ones.</summary>
internal sealed class DirectionsMapper : IRowToRowMapper
{
    private readonly List<OutputColumn> added;

    public DirectionsMapper(DirectionsTransformer transformer, DataViewSchema input)
    {
        Estimator = transformer.Estimator;
        Separator = transformer.Separator;
        Options = transformer.Options;
        InputSchema = input;
        Scene = new SceneColumns(input, Options.InputColumnName, Estimator.Array);
        Sources = Options.SourcesColumnName is null
            ? InputColumns.OptionalCount(input, nameof(SceneRow.Sources))
            : InputColumns.SourceCount(input, Options.SourcesColumnName);

        added = OutputColumn.AllOf(Options, Estimator.ScanDeg, transformer.EstimatorOptions.Elevation);
        var schema = new DataViewSchema.Builder();
        schema.AddColumns(input);
        foreach (OutputColumn column in added)
            schema.AddColumn(column.Name, column.Type, column.Annotations(Estimator.Array));
        OutputSchema = schema.ToSchema();
    }

    public DoaEstimator Estimator { get; }

    public SourceSeparator? Separator { get; }

    public DirectionsOptions Options { get; }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    public SceneColumns Scene { get; }

    /// <summary>Each row's number of sources. It is followed if the options name it, and otherwise compared.</summary>
    public DataViewSchema.Column? Sources { get; }

    public bool IsAdded(DataViewSchema.Column column) => column.Index >= InputSchema.Count;

    public OutputKind KindOf(DataViewSchema.Column column) => added[column.Index - InputSchema.Count].Kind;

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns)
    {
        List<DataViewSchema.Column> wanted = [.. dependingColumns];
        if (wanted.Exists(IsAdded))
        {
            wanted.AddRange(Scene.All);
            if (Sources is { } sources)
                wanted.Add(sources);
        }

        HashSet<int> indices = [.. wanted.Select(column => column.Index)];
        return InputSchema.Where(column => indices.Contains(column.Index));
    }

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        new DirectionsRow(this, input, [.. activeColumns]);
}

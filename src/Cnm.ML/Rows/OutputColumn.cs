using System.Globalization;
using Cnm.ML.Saving;
using Cnm.Networks;

namespace Cnm.ML.Rows;

/// <summary>What a transformer can add to a row. The name of a kind is the suffix of its column's name.</summary>
internal enum OutputKind
{
    Angles,
    Std,
    Elevation,
    ElevationStd,
    Range,
    Carrier,
    Method,
    Warning,
    Error,
    Spectrum,
    Latent,
    Signals,
}

/// <summary>A column that a transformer adds.</summary>
internal sealed record OutputColumn(OutputKind Kind, string Name, DataViewType Type)
{
    private const int VariableSize = 0;

    // Tells whoever scores a column of elevations which side of a flat array they lie on.
    private const string ArrayAnnotation = "SensorArray";

    /// <summary>A name for each entry of a vector, where the entries have any.</summary>
    private IReadOnlyList<string>? SlotNames { get; init; }

    public static List<OutputColumn> AllOf(DirectionsOptions options, IReadOnlyList<double> scanDeg, bool hasElevation)
    {
        options.Validate();
        string name = options.OutputColumnName;
        VectorDataViewType perSource = Singles(options.Sources ?? VariableSize);
        List<OutputColumn> columns =
        [
            new OutputColumn(OutputKind.Angles, name, perSource),
            Beside(OutputKind.Std, perSource),
            Beside(OutputKind.Range, Singles(VariableSize)),
            Beside(OutputKind.Carrier, Singles(VariableSize)),
            Beside(OutputKind.Method, TextDataViewType.Instance),
            Beside(OutputKind.Warning, TextDataViewType.Instance),
            Beside(OutputKind.Error, TextDataViewType.Instance),
        ];
        if (hasElevation)
            columns.AddRange([Beside(OutputKind.Elevation, perSource), Beside(OutputKind.ElevationStd, perSource)]);
        if (options.SpectrumColumnName is not null)
        {
            var spectrum = new OutputColumn(OutputKind.Spectrum, options.SpectrumColumnName, Singles(scanDeg.Count));
            columns.Add(spectrum with { SlotNames = [.. scanDeg.Select(SlotName)] });
        }

        if (options.LatentColumnName is not null)
            columns.Add(new OutputColumn(OutputKind.Latent, options.LatentColumnName, Singles(Architecture.Latent)));
        if (options.SignalsColumnName is not null)
            columns.Add(new OutputColumn(OutputKind.Signals, options.SignalsColumnName, Singles(VariableSize)));
        return columns;

        OutputColumn Beside(OutputKind kind, DataViewType type) => new(kind, $"{name}{kind}", type);
    }

    /// <summary>What a pipeline will hold after a transformer, as far as that is known before Fit.</summary>
    public static SchemaShape ShapeAfter(SchemaShape input, DirectionsOptions options, bool hasElevation)
    {
        InputColumns.Check(input, options);

        // A shape says only that the spectrum's length is fixed, so any scan stands for the real one.
        List<OutputColumn> added = AllOf(options, scanDeg: [0], hasElevation);
        IEnumerable<SchemaShape.Column> kept = input.Where(old => added.All(column => column.Name != old.Name));
        return new SchemaShape([.. kept, .. added.Select(column => column.Shape())]);
    }

    /// <summary>The array that a column of elevations was estimated on, if it says.</summary>
    public static SensorArray? ArrayOf(DataViewSchema.Column? elevations)
    {
        if (elevations?.Annotations.Schema.GetColumnOrNull(ArrayAnnotation)?.Type is not TextDataViewType)
            return null;

        ReadOnlyMemory<char> spec = default;
        elevations.Value.Annotations.GetValue(ArrayAnnotation, ref spec);
        return SensorArray.Parse(spec.ToString());
    }

    public DataViewSchema.Annotations Annotations(SensorArray? array = null)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        if (SlotNames is not null)
        {
            ReadOnlyMemory<char>[] texts = [.. SlotNames.Select(name => name.AsMemory())];
            var names = new VBuffer<ReadOnlyMemory<char>>(texts.Length, texts);
            var type = new VectorDataViewType(TextDataViewType.Instance, texts.Length);
            annotations.Add<VBuffer<ReadOnlyMemory<char>>>(nameof(SlotNames), type, names.CopyTo);
        }

        if (Kind == OutputKind.Elevation && array is not null)
            annotations.AddPrimitiveValue(ArrayAnnotation, TextDataViewType.Instance, array.ToString().AsMemory());
        return annotations.ToAnnotations();
    }

    private static VectorDataViewType Singles(int size) => new(NumberDataViewType.Single, size);

    // Adding zero turns −0 into 0.
    private static string SlotName(double angleDeg) =>
        (Math.Round(angleDeg, digits: 6) + 0.0).ToString("0.######", CultureInfo.InvariantCulture);

    private SchemaShape.Column Shape()
    {
        var annotations = new SchemaShape(
            Annotations().Schema.Select(annotation => MLNetInternals.ShapeOf(annotation.Name, annotation.Type))
        );
        return MLNetInternals.ShapeOf(Name, Type, annotations);
    }
}

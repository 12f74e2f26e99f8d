using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace Cnm.ML.Rows;

/// <summary>Gives the added columns' values. Each row is estimated once, when a getter first asks.</summary>
internal sealed class RowEstimator(DirectionsMapper mapper, DataViewRow input, bool separates)
{
    private const long NoRow = long.MinValue;

    private readonly DoaEstimator estimator = mapper.Estimator;
    private readonly DirectionsOptions options = mapper.Options;
    private readonly SceneReader scenes = new(input, mapper.Scene);
    private readonly Func<double[]>? readSources = mapper.Sources is { } column
        ? RowReaders.Numbers(input, column)
        : null;

    private long position = NoRow;
    private int? sources;
    private Snapshots? scene;
    private DoaEstimate? estimate;
    private IReadOnlyList<ReadOnlyMemory<Complex32>> signals = [];
    private string error = "";

    public string Text(OutputKind kind)
    {
        EstimateOnce();
        if (kind == OutputKind.Error)
            return error;
        if (estimate is null)
            return "";
        return kind == OutputKind.Method ? estimate.Method.Name() : string.Join('\n', estimate.Warnings);
    }

    /// <summary>A bad row's vectors have their usual lengths, and hold NaN. It has no signals.</summary>
    public void Fill(OutputKind kind, ref VBuffer<float> vector)
    {
        EstimateOnce();
        if (kind == OutputKind.Signals)
        {
            FillSignals(ref vector);
            return;
        }

        IReadOnlyList<double>? values = estimate is null ? null : Values(kind, estimate);
        int length = Length(kind);
        var editor = VBufferEditor.Create(ref vector, length);
        for (int i = 0; i < length; i++)
            editor.Values[i] = values is null ? float.NaN : (float)values[i];
        vector = editor.Commit();
    }

    private void FillSignals(ref VBuffer<float> vector)
    {
        var editor = VBufferEditor.Create(ref vector, 2 * signals.Sum(signal => signal.Length));
        Span<Complex32> samples = MemoryMarshal.Cast<float, Complex32>(editor.Values);
        foreach ((int d, ReadOnlyMemory<Complex32> signal) in signals.Index())
            signal.Span.CopyTo(samples[(d * signal.Length)..]);
        vector = editor.Commit();
    }

    private void EstimateOnce()
    {
        if (position == input.Position)
            return;

        position = NoRow;
        sources = options.Sources ?? options.UsualSources;
        estimate = null;
        signals = [];
        error = "";
        try
        {
            Estimate();
        }
        catch (CnmInputException e)
        {
            error = e.Message;
        }

        position = input.Position;
    }

    private void Estimate()
    {
        double stated = readSources?.Invoke()[0] ?? 0;
        bool followsRows = options.SourcesColumnName is not null;
        if (followsRows && stated != 0)
        {
            if (!double.IsInteger(stated))
                throw new CnmInputException(
                    $"The row has {stated} sources. Give a whole number, or zero to count them."
                );
            sources = (int)stated;
        }

        scene = scenes.Read();
        SeparatedSources? separated = separates ? mapper.Separator!.Separate(scene, sources) : null;
        estimate = separated?.Estimate ?? estimator.Estimate(scene, sources);
        signals = separated?.Signals ?? [];

        // Following the column unasked would hand a labelled file's true counts to the transformer that is scored.
        int found = estimate.AnglesDeg.Count;
        if (stated != 0 && stated != found)
        {
            string what = sources is null ? "counted" : "is set to find";
            string warning =
                $"The row's Sources is {stated}, but the transformer {what} {found}. To follow each row, set "
                + "SourcesColumnName to \"Sources\" and give no fixed number.";
            estimate = estimate with { Warnings = [.. estimate.Warnings, warning] };
        }
    }

    private int Length(OutputKind kind)
    {
        int angles = estimate?.AnglesDeg.Count ?? Math.Clamp(sources ?? 1, 1, estimator.Array.Sensors);
        return kind switch
        {
            OutputKind.Range when estimator.Joint != JointParameter.Range => 0,
            OutputKind.Carrier when estimator.Joint != JointParameter.Carrier => 0,
            OutputKind.Spectrum => estimator.ScanDeg.Count,
            OutputKind.Latent => Networks.Architecture.Latent,
            _ => angles,
        };
    }

    private IReadOnlyList<double>? Values(OutputKind kind, DoaEstimate found)
    {
        // A scene in which nothing was found still has a spectrum and a latent vector.
        int assumedSources = Math.Max(found.AnglesDeg.Count, 1);
        return kind switch
        {
            OutputKind.Angles => found.AnglesDeg,
            OutputKind.Std => found.StdDeg,
            OutputKind.Elevation => found.ElevationsDeg,
            OutputKind.ElevationStd => found.ElevationStdDeg,
            OutputKind.Range => found.Ranges,
            OutputKind.Carrier => found.Carriers,
            OutputKind.Spectrum => estimator.Spectrum(scene!, assumedSources),
            OutputKind.Latent => Array.ConvertAll(estimator.Latent(scene!, assumedSources), value => (double)value),
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
    }
}

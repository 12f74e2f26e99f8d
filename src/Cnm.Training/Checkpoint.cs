using System.Runtime.InteropServices;
using System.Text.Json;
using Cnm.Networks;
using MathNet.Numerics;

namespace Cnm.Training;

/// <summary>
/// A run's whole state. Scenes and dropout are functions of the seed and the step, so there is no generator to save.
/// Version 2 adds the anchored field.
/// </summary>
/// <param name="State">How far the run has come.</param>
/// <param name="Current">The latest weights.</param>
/// <param name="Best">The best that validation has seen, in a recipe that keeps them.</param>
/// <param name="Mean">Adam's first moment; null before the first step.</param>
/// <param name="Square">Its second.</param>
internal sealed record Checkpoint(
    RunState State,
    Weights Current,
    Weights? Best = null,
    float[]? Mean = null,
    float[]? Square = null
)
{
    private const string Kind = "cnm checkpoint";
    private const int NewestVersion = 2;
    private const string CurrentPrefix = "current/";
    private const string BestPrefix = "best/";
    private const string MeanName = "adam/mean";
    private const string SquareName = "adam/square";

    private static readonly JsonSerializerOptions Json = ModelJson.ForAnyType();

    public static string SettingsOf(TrainingData data, TrainingOptions options)
    {
        // A fitted array's conditions follow from its rows, but only to rounding.
        ModelInfo info = data.Rows.Count == 0 ? data.Info : data.Info with { Training = new Conditions() };
        var settings = new
        {
            Info = info,
            options.Steps,
            Seconds = options.Duration?.TotalSeconds,
            Rows = Checksum(data.Rows),
        };
        return JsonSerializer.Serialize(settings, Json);
    }

    public static Checkpoint Parse(byte[] bytes)
    {
        var file = SafeTensors.Parse(bytes, Kind, NewestVersion);
        Weights best = WeightsUnder(BestPrefix, file);
        return new Checkpoint(
            JsonSerializer.Deserialize<RunState>(file.Description, Json)!,
            WeightsUnder(CurrentPrefix, file),
            best.Tensors.Count > 0 ? best : null,
            file.Tensors[MeanName].Values,
            file.Tensors[SquareName].Values
        );
    }

    public byte[] ToBytes()
    {
        var tensors = Current.Tensors.ToDictionary(entry => CurrentPrefix + entry.Key, entry => entry.Value);
        if (Best is not null)
        {
            foreach ((string name, FloatTensor tensor) in Best.Tensors)
                tensors[BestPrefix + name] = tensor;
        }

        tensors[MeanName] = FloatTensor.OfVector(Mean!);
        tensors[SquareName] = FloatTensor.OfVector(Square!);
        int version = Current.Field == FieldKind.Plain ? 1 : 2;
        return new SafeTensors(Kind, version, JsonSerializer.Serialize(State, Json), tensors).ToBytes();
    }

    private static uint Checksum(IReadOnlyList<LabelledScene> rows)
    {
        uint crc = 0;
        foreach (LabelledScene row in rows)
        {
            foreach (ulong sample in MemoryMarshal.Cast<Complex32, ulong>(row.Snapshots.Samples.Span))
                crc = BitOperations.Crc32C(crc, sample);
            foreach (double angle in row.AnglesDeg.Concat(row.ElevationsDeg ?? []))
                crc = BitOperations.Crc32C(crc, BitConverter.DoubleToUInt64Bits(angle));
        }

        return crc;
    }

    private static Weights WeightsUnder(string prefix, SafeTensors file)
    {
        var tensors = file
            .Tensors.Where(entry => entry.Key.StartsWith(prefix, StringComparison.Ordinal))
            .ToDictionary(entry => entry.Key[prefix.Length..], entry => entry.Value);
        return new Weights(tensors);
    }
}

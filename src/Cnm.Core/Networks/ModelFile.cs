using System.Numerics.Tensors;
using System.Text.Json;
using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Networks;

/// <summary>
/// The <c>.cnm</c> format: <see cref="SafeTensors"/> with the weights, a fitted array's response, and a
/// <see cref="ModelDescription"/>. Version 2 adds the anchored field, the fusion's slope for disagreement, and a fit's
/// held-out errors. Version 3 adds elevation: the field over the sphere, and a response of harmonics with its positions
/// and its echoes. A model is written in the oldest version that holds it.
/// </summary>
internal static class ModelFile
{
    private const string Kind = "cnm model";
    private const int NewestVersion = 3;
    private const string Calibration = "calibration";
    private const string Positions = "calibration.positions";
    private const string Echoes = "calibration.echoes";

    public static byte[] Write(CnmModel model)
    {
        var tensors = new Dictionary<string, FloatTensor>(model.Weights.Tensors);
        var spline = model.BaseManifold as SplineManifold;
        if (spline is not null)
            tensors[Calibration] = ToTensor(spline.Coefficients);
        if (model.BaseManifold is HarmonicManifold harmonic)
        {
            tensors[Calibration] = ToTensor(harmonic.Coefficients);
            tensors[Positions] = ToTensor(harmonic.Positions);
        }

        if (model.Echoes is not null)
            tensors[Echoes] = ToTensor(model.Echoes);

        var description = new ModelDescription(
            model.Info,
            model.Fusion,
            spline?.Spline.Range,
            model.Calibration,
            model.HeldOut
        );
        string json = JsonSerializer.Serialize(description, ModelJson.Default.ModelDescription);
        return new SafeTensors(Kind, VersionOf(model), json, tensors).ToBytes();
    }

    public static CnmModel Read(byte[] bytes)
    {
        var file = SafeTensors.Parse(bytes, Kind, NewestVersion);
        ModelDescription description = ReadDescription(file);
        ModelInfo info = description.Info.Validated();
        if (!file.Tensors.Values.All(tensor => TensorPrimitives.IsFiniteAll<float>(tensor.Values)))
            throw SafeTensors.Damaged(Kind, "it holds NaN or infinite weights");

        var weights = new Weights(
            file.Tensors.Where(entry => entry.Key is not (Calibration or Positions or Echoes)).ToDictionary()
        );
        if (weights.FirstMismatch(info) is { } name)
            throw SafeTensors.Damaged(Kind, $"{name} is missing or has the wrong shape");

        return new CnmModel(info, weights, ReadManifold(file, description), description.Fusion)
        {
            Calibration = description.Calibration,
            HeldOut = description.HeldOut,
            Echoes = file.Tensors.ContainsKey(Echoes) ? ReadEchoes(file, info.Array) : null,
        };
    }

    private static int VersionOf(CnmModel model)
    {
        if (model.Info.Training.Elevation is not null)
            return 3;
        bool hasFirstNetwork = model.Weights.Field == FieldKind.Plain && model.Fusion.DisagreementSlope == 0;
        return hasFirstNetwork && model.Calibration is null ? 1 : 2;
    }

    private static ModelDescription ReadDescription(SafeTensors file)
    {
        try
        {
            return JsonSerializer.Deserialize(file.Description, ModelJson.Default.ModelDescription)
                ?? throw new JsonException();
        }
        catch (JsonException e)
        {
            throw SafeTensors.Damaged(Kind, "its description is unreadable", e);
        }
    }

    // Row after row, each entry's real and imaginary part.
    private static FloatTensor ToTensor(ComplexMatrix matrix)
    {
        var values = new float[2 * matrix.Rows * matrix.Columns];
        for (int i = 0; i < matrix.Rows * matrix.Columns; i++)
        {
            Complex entry = matrix[i / matrix.Columns, i % matrix.Columns];
            values[2 * i] = (float)entry.Real;
            values[(2 * i) + 1] = (float)entry.Imaginary;
        }

        return new FloatTensor([matrix.Rows, matrix.Columns, 2], values);
    }

    private static FloatTensor ToTensor(IReadOnlyList<SensorPosition> positions) =>
        new([positions.Count, 3], [.. positions.SelectMany(p => new[] { (float)p.X, (float)p.Y, (float)p.Z })]);

    private static IManifold ReadManifold(SafeTensors file, ModelDescription description)
    {
        SensorArray array = description.Info.Array;
        if (description.Measured is { } range)
        {
            ComplexMatrix knots = ReadMatrix(file, Calibration, array, columns => columns >= AngleSpline.Support);
            return new SplineManifold(array, range.Validated(), knots);
        }

        if (!file.Tensors.TryGetValue(Positions, out FloatTensor? places))
            return new NominalManifold(array);
        if (!places.Shape.AsSpan().SequenceEqual([array.Sensors, 3]))
            throw Misshapen(Positions);

        SensorPosition[] positions = [.. places.Values.Chunk(3).Select(p => new SensorPosition(p[0], p[1], p[2]))];
        return new HarmonicManifold(array, positions, ReadMatrix(file, Calibration, array, SphericalHarmonics.IsCount));
    }

    private static ComplexMatrix ReadEchoes(SafeTensors file, SensorArray array) =>
        ReadMatrix(file, Echoes, array, columns => columns == array.Sensors);

    private static ComplexMatrix ReadMatrix(SafeTensors file, string name, SensorArray array, Predicate<int> isWidth)
    {
        FloatTensor? tensor = file.Tensors.GetValueOrDefault(name);
        if (tensor is not { Shape: [int rows, int columns, 2] } || rows != array.Sensors || !isWidth(columns))
            throw Misshapen(name);

        var matrix = new ComplexMatrix(rows, columns);
        for (int i = 0; i < rows * columns; i++)
            matrix[i / columns, i % columns] = new Complex(tensor.Values[2 * i], tensor.Values[(2 * i) + 1]);
        return matrix;
    }

    private static CnmInputException Misshapen(string name) =>
        SafeTensors.Damaged(Kind, $"its {name} is missing or has the wrong shape");
}

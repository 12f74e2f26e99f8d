using System.Collections.Concurrent;
using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Networks;

namespace Cnm;

/// <summary>A trained network and its array. It is immutable, and predicts without libtorch.</summary>
public sealed class CnmModel
{
    private const string ResourcePrefix = "models/";
    private const string Extension = ".cnm";
    private const int ChunkBytes = 1 << 16;

    private static readonly ConcurrentDictionary<string, CnmModel> LoadedShipped = new();

    internal CnmModel(ModelInfo info, Weights weights, IManifold baseManifold, Fusion fusion)
    {
        Info = info;
        Weights = weights;
        BaseManifold = baseManifold;
        Fusion = fusion;
    }

    /// <summary>The models that come with the library, all for <c>ula:8</c>.</summary>
    public static IReadOnlyList<string> ShippedNames { get; } = FindShippedNames();

    /// <summary>What the model is for, and how it was made.</summary>
    public ModelInfo Info { get; }

    /// <summary>The array's nominal geometry.</summary>
    public SensorArray Array => Info.Array;

    /// <summary>The length of the latent vector z; zero for the learned baselines, which have none.</summary>
    public int LatentSize => Info.IsCnm ? Architecture.Latent : 0;

    /// <summary>How a fit to captures did on held-out ones. Null for other models, and fits by release 0.1.0.</summary>
    public CalibrationSummary? Calibration { get; internal init; }

    /// <summary>What sets a fitted CNM's error bars and warnings.</summary>
    internal HeldOutErrors? HeldOut { get; init; }

    /// <summary>The covariance of the captures' echoes, in a fit whose beamformer whitens by it.</summary>
    internal ComplexMatrix? Echoes { get; init; }

    internal Weights Weights { get; }

    /// <summary>The a₀ that the field corrects: nominal, or fitted to a real array.</summary>
    internal IManifold BaseManifold { get; }

    internal Fusion Fusion { get; }

    /// <summary>Opens a <c>.cnm</c> file, or else the shipped model of that name.</summary>
    /// <exception cref="CnmInputException">There is no such model, or it is damaged.</exception>
    public static CnmModel Load(string pathOrName)
    {
        if (!File.Exists(pathOrName))
        {
            return Shipped(pathOrName)
                ?? throw new CnmInputException(
                    $"There is no model '{pathOrName}'. "
                        + $"Give a .cnm file, or a shipped model: {string.Join(", ", ShippedNames)}."
                );
        }

        try
        {
            using FileStream file = File.OpenRead(pathOrName);
            return Load(file);
        }
        catch (CnmInputException e)
        {
            throw new CnmInputException($"{pathOrName}: {e.Message}", e);
        }
    }

    /// <summary>Reads a model from the rest of a stream.</summary>
    /// <exception cref="CnmInputException">The model is damaged.</exception>
    public static CnmModel Load(Stream stream)
    {
        var bytes = new MemoryStream();
        var chunk = new byte[ChunkBytes];
        while (true)
        {
            int read = stream.Read(chunk);
            if (read == 0)
                break;

            long knownLength = stream.CanSeek ? stream.Length : bytes.Length + read;
            if (knownLength > Limits.ModelBytes)
                throw new CnmInputException("This is larger than any model, which is at most 1 GiB. Check the file.");
            bytes.Write(chunk, 0, read);
        }

        return ModelFile.Read(bytes.ToArray());
    }

    /// <summary>Writes a <c>.cnm</c> file, atomically.</summary>
    public void Save(string path) => AtomicFile.Write(path, ModelFile.Write(this));

    /// <summary>Writes the bytes of a <c>.cnm</c> file.</summary>
    public void Save(Stream stream) => stream.Write(ModelFile.Write(this));

    internal static CnmModel? Shipped(string name)
    {
        string? known = ShippedNames.FirstOrDefault(shipped =>
            shipped.Equals(name, StringComparison.OrdinalIgnoreCase)
        );
        return known is null ? null : LoadedShipped.GetOrAdd(known, LoadResource);
    }

    private static IReadOnlyList<string> FindShippedNames()
    {
        string[] resources = typeof(CnmModel).Assembly.GetManifestResourceNames();
        return [.. Scenario.Names.Where(name => resources.Contains(ResourcePrefix + name + Extension))];
    }

    private static CnmModel LoadResource(string name)
    {
        using Stream resource = typeof(CnmModel).Assembly.GetManifestResourceStream(ResourcePrefix + name + Extension)!;
        return Load(resource);
    }
}

using System.Security.Cryptography;
using Microsoft.Extensions.Primitives;

namespace Cnm.Serving.Pool;

/// <summary>
/// Follows a model file by polling. The stock loader misses a rename, and ignores every file after a damaged one.
/// </summary>
internal sealed class PollingModelLoader : ModelLoader
{
    private readonly Func<LoadedModel, ITransformer> prepare;
    private readonly bool addsElevation;
    private readonly SwappableTransformer served;
    private readonly Lock polling = new();

    // Null for a shipped model, which never changes.
    private readonly WatchedFile? file;

    // Null while the file cannot be read.
    private string? lastDigest;

    public PollingModelLoader(string source, Func<LoadedModel, ITransformer> prepare, bool addsElevation = false)
    {
        this.prepare = prepare;
        this.addsElevation = addsElevation;
        Source = source;
        file = File.Exists(source) ? new WatchedFile(source) : null;

        byte[] content = file?.ReadIfChanged() ?? ShippedContent(source);
        lastDigest = Digest(content);
        (Current, ITransformer pipeline) = Open(content, lastDigest);
        served = new SwappableTransformer(pipeline);
    }

    public string Source { get; }

    public LoadedModel Current { get; private set; }

    public override ITransformer GetModel() => served;

    /// <summary>Never fires: the pool keeps its engines, and the model changes inside them.</summary>
    public override IChangeToken GetReloadToken() => new CancellationChangeToken(CancellationToken.None);

    /// <summary>Serves the file's content if it is new, and says whether it was.</summary>
    /// <exception cref="CnmInputException">The file is gone or damaged. Each such fault is reported once.</exception>
    public bool Poll()
    {
        // Every provider that is built from one service collection has a watcher of its own.
        lock (polling)
        {
            byte[]? content = ReadIfChanged();
            if (content is null)
                return false;

            string digest = Digest(content);
            bool isNew = digest != lastDigest && digest != Current.Sha256;
            lastDigest = digest;
            if (!isNew)
                return false;

            (LoadedModel model, ITransformer pipeline) = Open(content, digest);
            served.Inner = pipeline;
            Current = model;
            return true;
        }
    }

    private static string Digest(byte[] content) => Convert.ToHexStringLower(SHA256.HashData(content));

    private static byte[] ShippedContent(string name)
    {
        using var content = new MemoryStream();
        CnmModel.Load(name).Save(content);
        return content.ToArray();
    }

    private byte[]? ReadIfChanged()
    {
        try
        {
            return file?.ReadIfChanged();
        }
        catch (CnmInputException)
        {
            bool wasReported = lastDigest is null;
            if (wasReported)
                return null;
            lastDigest = null;
            throw;
        }
    }

    private (LoadedModel Model, ITransformer Pipeline) Open(byte[] content, string digest)
    {
        try
        {
            var model = LoadedModel.From(content, digest);
            if (addsElevation)
                model = model.WithElevation();
            return (model, prepare(model));
        }
        catch (CnmInputException e)
        {
            throw new CnmInputException($"{Source}: {e.Message}", e);
        }
        catch (Exception e)
        {
            // ML.NET throws exceptions of every kind at a pipeline whose columns are not the rows'.
            throw new CnmInputException(
                $"{Source}: The ML.NET model does not suit the rows. Save it with their column names and types. "
                    + $"({e.GetBaseException().Message})",
                e
            );
        }
    }
}

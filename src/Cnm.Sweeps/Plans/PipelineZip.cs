using System.IO.Compression;
using System.Text;

namespace Cnm.Sweeps.Plans;

/// <summary>
/// Takes the model out of a saved ML.NET pipeline, without ML.NET. Each stage is a folder of the zip, numbered in
/// order. It has a <c>Model.key</c> whose header names its kind, and our stage has its <c>.cnm</c> file beside that.
/// </summary>
internal static class PipelineZip
{
    private const string ModelEntry = "model.cnm";
    private const string StageEntry = "Model.key";
    private const int KindOffset = 64;
    private const int KindLength = 8;

    // A chain, and the stages that only convert, copy or select columns.
    private static readonly string[] HarmlessKinds = ["XF\0CHAIN", "CONVERTF", "COPYCOLT", "SELCOLST"];

    /// <exception cref="CnmInputException">
    /// The zip is damaged, holds no model, or has an earlier stage that the model's answers may depend on.
    /// </exception>
    public static CnmModel ReadModel(string path)
    {
        try
        {
            using ZipArchive zip = ZipFile.OpenRead(path);
            ZipArchiveEntry[] entries = [.. zip.Entries.OrderBy(PathOf, StringComparer.Ordinal)];
            ZipArchiveEntry model = Array.Find(entries, entry => Path.GetFileName(PathOf(entry)) == ModelEntry)
                ?? throw new CnmInputException(
                    "The zip holds no model. Save a pipeline with TrainCnm or a learned method in it."
                );

            string ownStage = PathOf(model)[..^ModelEntry.Length];
            IEnumerable<ZipArchiveEntry> earlierStages = entries
                .TakeWhile(entry => !PathOf(entry).StartsWith(ownStage, StringComparison.Ordinal))
                .Where(entry => Path.GetFileName(PathOf(entry)) == StageEntry);
            if (!earlierStages.All(IsHarmless))
                throw new CnmInputException(
                    "The pipeline may change the samples before it estimates, and a sweep runs the model alone. "
                        + "Save the directions stage by itself."
                );

            using Stream content = model.Open();
            return CnmModel.Load(content);
        }
        catch (InvalidDataException e)
        {
            throw new CnmInputException($"{path}: The zip is damaged. Save it again.", e);
        }
        catch (CnmInputException e)
        {
            throw new CnmInputException($"{path}: {e.Message}", e);
        }
    }

    // ML.NET on Windows writes backslashes.
    private static string PathOf(ZipArchiveEntry entry) => entry.FullName.Replace('\\', '/');

    private static bool IsHarmless(ZipArchiveEntry stage)
    {
        using Stream content = stage.Open();
        byte[] header = Head(content, KindOffset + KindLength);
        return header.Length > KindOffset && HarmlessKinds.Contains(Encoding.ASCII.GetString(header[KindOffset..]));
    }

    private static byte[] Head(Stream stream, int length)
    {
        var head = new byte[length];
        int read = stream.ReadAtLeast(head, length, throwOnEndOfStream: false);
        return head[..read];
    }
}

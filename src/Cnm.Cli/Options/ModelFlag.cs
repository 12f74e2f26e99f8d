using System.Runtime.CompilerServices;
using Cnm.IO;
using Cnm.ML.Saving;

namespace Cnm.Cli.Options;

/// <summary>What a flag for a model names: a .cnm file, a shipped model, or an ML.NET zip with its settings.</summary>
internal static class ModelFlag
{
    /// <summary>The model, and from a zip also the method, the array, the scan and the number of sources.</summary>
    public static (EstimatorOptions Options, int? Sources) Open(string pathOrName) =>
        ZipSignature.StartsFile(pathOrName)
            ? OpenZip(pathOrName)
            : (new EstimatorOptions { Model = CnmModel.Load(pathOrName) }, null);

    // Compiling this method loads ML.NET, which no other start should wait for.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (EstimatorOptions Options, int? Sources) OpenZip(string path)
    {
        var saved = SavedEstimator.Open(path);
        return (saved.Options, saved.Sources);
    }
}

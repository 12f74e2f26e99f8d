using Cnm.IO;

namespace Cnm.ML.Saving;

/// <summary>What a command's <c>--model</c> names: an ML.NET zip, a .cnm file or a shipped model.</summary>
/// <param name="Options">
/// The model; and from a zip also the method, the array and the scan. A zip of a classical method may have no model.
/// </param>
/// <param name="Sources">The number of sources that a zip was saved with, if any.</param>
internal sealed record SavedEstimator(EstimatorOptions Options, int? Sources)
{
    /// <summary>Opens any of the three. ML.NET is loaded only for a zip.</summary>
    /// <exception cref="CnmInputException">
    /// The model is missing or damaged, or is a pipeline that changes the samples before it estimates.
    /// </exception>
    public static SavedEstimator Open(string pathOrName)
    {
        if (ZipSignature.StartsFile(pathOrName))
            return OpenZip(pathOrName);

        var options = new EstimatorOptions { Model = CnmModel.Load(pathOrName) };
        return new SavedEstimator(options, Sources: null);
    }

    private static SavedEstimator OpenZip(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            SavedPipeline pipeline = SavedPipeline.Load(file);
            pipeline.CheckSamplesAreUnchanged();
            return new SavedEstimator(pipeline.Directions.EstimatorOptions, pipeline.Directions.Options.Sources);
        }
        catch (CnmInputException e)
        {
            throw new CnmInputException($"{path}: {e.Message}", e);
        }
    }
}

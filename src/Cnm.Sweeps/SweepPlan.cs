using Cnm.IO;

namespace Cnm.Sweeps;

/// <summary>A checked plan: which models to train, and which methods to score at which points.</summary>
public sealed class SweepPlan
{
    private SweepPlan(SweepSpec spec, IReadOnlyDictionary<string, byte[]> givenModels) =>
        (Spec, GivenModels) = (spec, givenModels);

    internal SweepSpec Spec { get; }

    internal IReadOnlyDictionary<string, byte[]> GivenModels { get; }

    /// <summary>Reads a plan. The files that it names lie relative to it.</summary>
    /// <exception cref="CnmInputException">The plan has a mistake, whose line the message gives.</exception>
    public static SweepPlan Load(string path)
    {
        string text = TextFile.Read(path);
        try
        {
            return Parse(text, Path.GetDirectoryName(Path.GetFullPath(path))!);
        }
        catch (CnmInputException e)
        {
            throw new CnmInputException($"{path}, {e.Message}", e);
        }
    }

    /// <summary>Reads a plan's text. The files that it names lie relative to <paramref name="folder"/>.</summary>
    /// <exception cref="CnmInputException">The plan has a mistake, whose line the message gives.</exception>
    public static SweepPlan Parse(string yaml, string folder = ".")
    {
        var reader = new PlanReader(folder);
        return new(reader.Read(yaml), reader.GivenModels);
    }
}

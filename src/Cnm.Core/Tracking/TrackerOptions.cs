namespace Cnm;

/// <summary>How to follow sources.</summary>
public sealed record TrackerOptions
{
    /// <summary>
    /// How many sources to look for in each window. One that supports fewer gives fewer. By default they are counted.
    /// </summary>
    public int? Sources { get; init; }

    /// <summary>How many windows a track outlasts its source, so that it keeps its id through a fade.</summary>
    public int CoastWindows { get; init; } = 25;

    internal TrackerOptions Validated()
    {
        if (CoastWindows < 0)
            throw new CnmInputException($"A track coasts for zero windows or more, not {CoastWindows}.");
        if (Sources < 1)
            throw new CnmInputException($"The sources are a number above zero, not {Sources}. Or let them be counted.");
        return this;
    }
}

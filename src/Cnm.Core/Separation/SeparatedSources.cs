namespace Cnm;

/// <summary>The sources of one scene, and the signal of each.</summary>
/// <param name="Estimate">Their directions. Its warnings include those about the separation.</param>
/// <param name="Signals">
/// In the order of the angles, each source's samples as the first sensor would have received that source alone.
/// </param>
public sealed record SeparatedSources(DoaEstimate Estimate, IReadOnlyList<ReadOnlyMemory<Complex32>> Signals);

namespace Cnm.Geometry;

/// <summary>A function of the direction that can be evaluated anywhere, a few points at a time.</summary>
internal interface ISkyFunction
{
    /// <summary>The most points of one call, and the length that the buffer for their values must have.</summary>
    const int MaxPoints = 16;

    void Evaluate(ReadOnlySpan<SourcePoint> points, Span<double> values);
}

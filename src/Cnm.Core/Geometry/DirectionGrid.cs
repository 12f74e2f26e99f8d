using System.Numerics.Tensors;
using Cnm.Kernels;

namespace Cnm.Geometry;

/// <summary>
/// The directions at which a method evaluates J. A grid knows which of its points are neighbours and finds its own
/// minima, so an estimator need not know what shape it scans.
/// </summary>
/// <param name="Count">The number of points.</param>
internal abstract record DirectionGrid(int Count)
{
    /// <summary>The length of a buffer for values on this grid.</summary>
    public int PaddedCount => Simd.Pad(Count);

    /// <summary>The distance between neighbouring points.</summary>
    public abstract double StepDeg { get; }

    public abstract Direction DirectionAt(int index);

    /// <summary>The nearest direction in the part of the circle or the sphere that the grid covers.</summary>
    public abstract Direction Clamp(Direction direction);

    /// <summary>Writes the indices of the deepest interior minima, deepest first, and returns their number.</summary>
    public abstract int DeepestMinima(ReadOnlySpan<double> values, Span<int> indices);

    /// <summary>Where, between the points, the minimum at an index lies.</summary>
    public abstract Direction Refine(ReadOnlySpan<double> values, int index);

    /// <summary>Whether the values are still falling at an edge of the grid, and are below some depth there.</summary>
    public abstract bool FallsOffEdge(ReadOnlySpan<double> values, double depth);

    /// <summary>Whether a direction lies beside an edge of the grid, or beyond it.</summary>
    public abstract bool IsAtEdge(Direction direction);

    /// <summary>The direction of the deepest point, which may lie on an edge.</summary>
    public Direction Lowest(ReadOnlySpan<double> values) =>
        Refine(values, TensorPrimitives.IndexOfMin(values[..Count]));

    /// <summary>A far source at each point.</summary>
    public SourcePoint[] Points(double carrier = 1) =>
        [.. Enumerable.Range(0, Count).Select(index => SourcePoint.At(DirectionAt(index), carrier))];
}

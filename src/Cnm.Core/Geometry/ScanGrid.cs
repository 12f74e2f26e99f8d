using Cnm.Kernels;

namespace Cnm.Geometry;

/// <summary>Evenly spaced bearings in the x-y plane: both ends of an open range, or once round the circle.</summary>
internal sealed record ScanGrid(AngleRange View, int Count) : DirectionGrid(Count)
{
    private const double PaperPointsPerDegree = 4;
    private const double PointsPerBeamwidth = 8;
    private const int MinCount = 8;
    private const int MaxCount = 1 << 16;

    // The point next to an end belongs to the edge too, however its angle was rounded.
    private const double EdgeSteps = 1.01;

    public bool IsCyclic => View.IsFullCircle;

    public override double StepDeg => View.WidthDeg / (IsCyclic ? Count : Count - 1);

    /// <summary>The paper's step, or a finer one for an array whose beam is too narrow for it.</summary>
    public static ScanGrid For(SensorArray array, AngleRange view)
    {
        double beamsPerDegree = double.DegreesToRadians(array.ApertureWavelengths);
        double pointsPerDegree = Math.Max(PaperPointsPerDegree, PointsPerBeamwidth * beamsPerDegree);
        return new ScanGrid(view, (int)Math.Clamp(Math.Round(view.WidthDeg * pointsPerDegree), MinCount, MaxCount));
    }

    public ScanGrid Coarsened(int factor) => new ScanGrid(View, Math.Max(Count / factor, MinCount));

    public double DegAt(double index) => View.MinDeg + (index * StepDeg);

    public double[] AnglesDeg() => [.. Enumerable.Range(0, Count).Select(index => DegAt(index))];

    public override Direction DirectionAt(int index) => new Direction(DegAt(index));

    /// <summary>Whether a point has a neighbour on both sides, as all but the ends of an open range do.</summary>
    public bool IsInterior(int index) => IsCyclic || (index > 0 && index < Count - 1);

    /// <summary>The neighbour below an interior point.</summary>
    public int Before(int index) => index == 0 ? Count - 1 : index - 1;

    /// <summary>The neighbour above an interior point.</summary>
    public int After(int index) => index == Count - 1 ? 0 : index + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int DeepestMinima(ReadOnlySpan<double> values, Span<int> indices)
    {
        values = values[..Count];
        int found = 0;
        for (int i = LocalMinima.Next(values, 1); i > 0; i = LocalMinima.Next(values, i + 2))
            Peaks.Insert(values, i, indices, ref found);

        int last = values.Length - 1;
        if (IsCyclic && IsMinimum(values[last], values[0], values[1]))
            Peaks.Insert(values, 0, indices, ref found);
        if (IsCyclic && IsMinimum(values[last - 1], values[last], values[0]))
            Peaks.Insert(values, last, indices, ref found);
        return found;
    }

    /// <summary>The vertex of the parabola through J at a point and its two neighbours.</summary>
    public override Direction Refine(ReadOnlySpan<double> values, int index)
    {
        if (!IsInterior(index))
            return DirectionAt(index);

        double before = values[Before(index)];
        double after = values[After(index)];
        double curvature = before + after - (2 * values[index]);
        double offset = curvature > 0 ? (before - after) / (2 * curvature) : 0;
        return new Direction(DegAt(index + offset));
    }

    public override bool FallsOffEdge(ReadOnlySpan<double> values, double depth)
    {
        int last = Count - 1;
        bool fallsAtStart = values[0] < values[1] && values[0] < depth;
        bool fallsAtEnd = values[last] < values[last - 1] && values[last] < depth;
        return !IsCyclic && (fallsAtStart || fallsAtEnd);
    }

    public override bool IsAtEdge(Direction direction) => IsAtEdge(direction.BearingDeg);

    public bool IsAtEdge(double degrees) => View.IsAtEdge(degrees, EdgeSteps * StepDeg);

    /// <summary>The nearest bearing within the view.</summary>
    public double Clamp(double degrees) => View.Clamp(degrees);

    public override Direction Clamp(Direction direction) => new Direction(Clamp(direction.BearingDeg));

    // Of a level stretch, only the first point counts.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsMinimum(double before, double here, double after) => here < before && here <= after;
}

using Cnm.Geometry;

namespace Cnm.Classical;

/// <summary>
/// A coarse grid with a column for each bearing, and a level for each value of the range or carrier. Its points are
/// numbered level after level.
/// </summary>
internal sealed class JointGrid(ScanGrid fine, JointAxis axis)
{
    private const int Coarsening = 5;
    private const int RangeLevels = 10;
    private const int CarrierLevels = 19;

    public ScanGrid Columns { get; } = fine.Coarsened(Coarsening);

    public int Levels { get; } = axis.Parameter == JointParameter.Carrier ? CarrierLevels : RangeLevels;

    public int Count => Levels * Columns.Count;

    public int ColumnOf(int index) => index % Columns.Count;

    public int LevelOf(int index) => index / Columns.Count;

    public double ColumnAt(double angleDeg)
    {
        double offsetDeg = Bearing.WrapDeg(angleDeg - Columns.View.CenterDeg) + (Columns.View.WidthDeg / 2);
        return offsetDeg / Columns.StepDeg;
    }

    public double LevelAt(double value) => (Levels - 1) * Math.Clamp((axis.Normalize(value) + 1) / 2, 0, 1);

    public SourcePoint PointAt(double column, double level) => axis.PointAt(Columns.DegAt(column), ValueAt(level));

    public FoundSource SourceAt(double column, double level) =>
        new FoundSource(fine.Clamp(Columns.DegAt(column)), JointValue: ValueAt(level));

    public bool IsMinimum(ReadOnlySpan<double> values, int index)
    {
        int column = ColumnOf(index);
        if (!Columns.IsInterior(column))
            return false;

        double here = values[index];
        int level = LevelOf(index);
        int before = Columns.Before(column);
        int after = Columns.After(column);
        for (int row = Math.Max(level - 1, 0); row <= Math.Min(level + 1, Levels - 1); row++)
        {
            int start = row * Columns.Count;
            if (values[start + before] < here || values[start + column] < here || values[start + after] < here)
                return false;
        }

        return true;
    }

    private double ValueAt(double level) => axis.Bounds.At(level / (Levels - 1));
}

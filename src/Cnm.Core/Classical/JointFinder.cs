using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Signals;

namespace Cnm.Classical;

/// <summary>
/// The peaks of a spectrum over the angle and a second coordinate: a coarse grid first, then descents from its minima
/// and from a learned manifold's anchors.
/// </summary>
internal sealed class JointFinder : IDirectionFinder, ISpectrumSource
{
    private const int CandidatesPerSource = 5;

    // Minima this near each other are one source. So are those with no ridge of this height, in depths, between them.
    private const double SuppressionDeg = 1;
    private const double RidgeHeight = 2;

    private readonly IManifold manifold;
    private readonly JointAxis axis;
    private readonly SpectrumForm spectrum;
    private readonly ScanGrid fine;
    private readonly JointGrid coarse;
    private readonly SourcePoint[] points;
    private readonly SteeringTable table;
    private readonly QuadraticForm form;
    private readonly JointDescent descent;
    private readonly double[] values;

    public JointFinder(IManifold manifold, ScanGrid grid, JointAxis axis, SpectrumForm spectrum)
    {
        this.manifold = manifold;
        this.axis = axis;
        this.spectrum = spectrum;
        fine = grid;
        coarse = new JointGrid(grid, axis);
        points = new SourcePoint[coarse.Count];
        for (int i = 0; i < points.Length; i++)
            points[i] = coarse.PointAt(coarse.ColumnOf(i), coarse.LevelOf(i));

        int sensors = manifold.Array.Sensors;
        table = new SteeringTable(sensors, points.Length);
        table.Fill(manifold, points);
        form = new QuadraticForm(sensors);
        descent = new JointDescent(manifold, coarse, form);
        values = new double[Simd.Pad(points.Length)];
    }

    private ReadOnlySpan<FoundSource> Anchors => manifold is IConditionalManifold learned ? learned.Guided : [];

    public DoaWarnings Find(Observation scene, Span<FoundSource> found)
    {
        Evaluate(scene, found.Length);
        Span<int> starts = stackalloc int[(CandidatesPerSource * found.Length) + 1];
        int startCount = 0;
        for (int i = 0; i < points.Length; i++)
        {
            if (coarse.IsMinimum(values, i))
                Peaks.Insert(values, i, starts, ref startCount);
        }

        int count = startCount + Anchors.Length;
        Span<FoundSource> candidates = stackalloc FoundSource[count];
        Span<double> depths = stackalloc double[count];
        for (int c = 0; c < count; c++)
        {
            JointMinimum minimum = c < startCount ? DescendFrom(starts[c]) : DescendFrom(Anchors[c - startCount]);
            candidates[c] = coarse.SourceAt(minimum.Column, minimum.Level);
            depths[c] = minimum.Depth;
        }

        depths.Sort(candidates);
        int taken = 0;
        DoaWarnings warnings = DoaWarnings.None;
        for (int c = 0; c < count && taken < found.Length; c++)
        {
            if (RepeatsAny(candidates[c], depths[c], found[..taken]))
                continue;

            found[taken] = candidates[c];
            taken++;
            if (fine.IsAtEdge(candidates[c].Direction))
                warnings |= DoaWarnings.EdgeOfScan;
        }

        for (int d = taken; d < found.Length; d++)
        {
            found[d] = Filler(candidates, found[..d]);
            warnings |= DoaWarnings.UnsupportedAngle;
        }

        return warnings;
    }

    /// <summary>The highest value along the second coordinate, at each bearing.</summary>
    public void Spectrum(Observation scene, int sources, Span<double> decibels)
    {
        int rows = 2 * coarse.Levels;
        double[,] landscape = Landscape(scene, sources, fine, rows);
        var deepest = new double[fine.Count];
        for (int i = 0; i < fine.Count; i++)
            deepest[i] = Enumerable.Range(0, rows).Min(row => landscape[row, i]);
        Spectra.ToDecibels(deepest, decibels);
    }

    /// <summary>J, with evenly spaced values of the second coordinate as rows and bearings as columns.</summary>
    public double[,] Landscape(Observation scene, int sources, ScanGrid grid, int rows)
    {
        Evaluate(scene, sources);
        var landscape = new double[rows, grid.Count];
        var line = new SteeringTable(manifold.Array.Sensors, grid.Count);
        var lineValues = new double[grid.PaddedCount];
        for (int row = 0; row < rows; row++)
        {
            double jointValue = axis.Bounds.At(row / (rows - 1.0));
            manifold.Tabulate([.. grid.AnglesDeg().Select(angle => axis.PointAt(angle, jointValue))], line);
            line.Evaluate(form, lineValues);
            for (int i = 0; i < grid.Count; i++)
                landscape[row, i] = lineValues[i];
        }

        return landscape;
    }

    /// <summary>Stands in for a missing source: the deepest minimum that was passed over, if there is one.</summary>
    private FoundSource Filler(ReadOnlySpan<FoundSource> candidates, ReadOnlySpan<FoundSource> taken)
    {
        foreach (FoundSource candidate in candidates)
        {
            if (!taken.Contains(candidate))
                return candidate;
        }

        return candidates.IsEmpty
            ? new FoundSource(fine.View.CenterDeg, JointValue: axis.Bounds.Middle)
            : candidates[0];
    }

    // One source makes a long valley, and on a learned manifold that valley has ripples.
    private bool RepeatsAny(FoundSource candidate, double depth, ReadOnlySpan<FoundSource> taken)
    {
        foreach (FoundSource source in taken)
        {
            if (Math.Abs(candidate.OffsetFrom(source)) < SuppressionDeg)
                return true;
            if (manifold is IConditionalManifold && ValueBetween(source, candidate) < RidgeHeight * depth)
                return true;
        }

        return false;
    }

    private double ValueBetween(FoundSource first, FoundSource second)
    {
        double angleDeg = first.AngleDeg + (second.OffsetFrom(first) / 2);
        double jointValue = (first.JointValue + second.JointValue) / 2;
        return descent.ValueAt(axis.PointAt(angleDeg, jointValue));
    }

    private JointMinimum DescendFrom(int point)
    {
        int column = coarse.ColumnOf(point);
        int level = coarse.LevelOf(point);
        return Anchors.IsEmpty ? descent.Leap(column, level) : descent.Crawl(column, level);
    }

    private JointMinimum DescendFrom(FoundSource anchor) =>
        descent.Crawl(coarse.ColumnAt(anchor.AngleDeg), coarse.LevelAt(anchor.JointValue));

    private void Evaluate(Observation scene, int sources)
    {
        if (manifold is IConditionalManifold conditional)
        {
            conditional.Condition(scene, sources);
            manifold.Tabulate(points, table);
        }

        spectrum(scene.Statistics.Eigen, sources, form);
        table.Evaluate(form, values);
    }
}

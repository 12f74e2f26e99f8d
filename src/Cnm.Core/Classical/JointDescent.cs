using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Classical;

/// <summary>Descends J over the angle and a second coordinate, from the values on a 3 × 3 stencil.</summary>
/// <param name="manifold">What is scanned.</param>
/// <param name="grid">The grid in whose cells the descent moves.</param>
/// <param name="form">The spectrum of the scene at hand.</param>
internal sealed class JointDescent(IManifold manifold, JointGrid grid, QuadraticForm form)
{
    private const int StencilPoints = 9;
    private const int StencilCenter = 4;

    // Steps and spacings are in cells of the grid.
    private const int NewtonSteps = 4;
    private const double FirstSpacing = 0.4;
    private const double MaxColumnStep = 3;
    private const double MaxLevelStep = 1;
    private const double LastSpacing = 0.05;
    private const int MostCrawlSteps = 24;

    private readonly SteeringTable stencil = new(manifold.Array.Sensors, StencilPoints);
    private readonly double[] values = new double[Simd.Pad(StencilPoints)];

    public double ValueAt(SourcePoint point)
    {
        manifold.Tabulate([point], stencil);
        stencil.Evaluate(form, values);
        return values[0];
    }

    /// <summary>A few long steps of Newton's method, for valleys that are about quadratic.</summary>
    public JointMinimum Leap(double column, double level)
    {
        for (int step = 0; step < NewtonSteps; step++)
        {
            double spacing = FirstSpacing / (step + 1);
            EvaluateAround(column, level, spacing);
            (double columnStep, double levelStep) = NewtonStep(spacing, level);
            column += columnStep;
            level += levelStep;
        }

        return new JointMinimum(column, level, values[StencilCenter]);
    }

    /// <summary>
    /// Moves only to lower points, and shrinks the stencil where there is none. This is for the narrow wells of an
    /// anchored field, which Newton's steps would leap out of.
    /// </summary>
    public JointMinimum Crawl(double column, double level)
    {
        double spacing = FirstSpacing;
        double depth = double.PositiveInfinity;
        for (int step = 0; step < MostCrawlSteps && spacing >= LastSpacing; step++)
        {
            EvaluateAround(column, level, spacing);
            int lowest = LowestOnAxis(level, spacing);
            depth = values[lowest];
            column += spacing * ColumnOffset(lowest);
            level += spacing * LevelOffset(lowest);
            if (lowest == StencilCenter)
                spacing /= 2;
        }

        return new JointMinimum(column, level, depth);
    }

    private static int ColumnOffset(int index) => (index % 3) - 1;

    private static int LevelOffset(int index) => (index / 3) - 1;

    private void EvaluateAround(double column, double level, double spacing)
    {
        Span<SourcePoint> around = stackalloc SourcePoint[StencilPoints];
        for (int i = 0; i < StencilPoints; i++)
            around[i] = grid.PointAt(column + (spacing * ColumnOffset(i)), level + (spacing * LevelOffset(i)));
        manifold.Tabulate(around, stencil);
        stencil.Evaluate(form, values);
    }

    private int LowestOnAxis(double level, double spacing)
    {
        int lowest = StencilCenter;
        for (int i = 0; i < StencilPoints; i++)
        {
            double itsLevel = level + (spacing * LevelOffset(i));
            bool isOnAxis = itsLevel >= 0 && itsLevel <= grid.Levels - 1;
            if (isOnAxis && values[i] < values[lowest])
                lowest = i;
        }

        return lowest;
    }

    // The valleys run diagonally, so the step needs the mixed derivative. Here x is the column and y the level.
    private (double Column, double Level) NewtonStep(double spacing, double level)
    {
        double slopeX = (At(1, 0) - At(-1, 0)) / 2;
        double slopeY = (At(0, 1) - At(0, -1)) / 2;
        double curvatureX = At(1, 0) + At(-1, 0) - (2 * At(0, 0));
        double curvatureY = At(0, 1) + At(0, -1) - (2 * At(0, 0));
        double mixed = (At(1, 1) - At(-1, 1) - At(1, -1) + At(-1, -1)) / 4;
        if (curvatureX <= 0)
            return (-spacing * Math.Sign(slopeX), 0);

        // First along the valley's floor, as far as the axis reaches, and then across to the floor.
        double floorSlope = slopeY - (mixed * slopeX / curvatureX);
        double floorCurvature = curvatureY - (mixed * mixed / curvatureX);
        double wanted =
            floorCurvature > 0
                ? Math.Clamp(-spacing * floorSlope / floorCurvature, -MaxLevelStep, MaxLevelStep)
                : -spacing * Math.Sign(floorSlope);
        double levelStep = Math.Clamp(level + wanted, 0, grid.Levels - 1) - level;
        double columnStep = -((spacing * slopeX) + (mixed * levelStep)) / curvatureX;
        return (Math.Clamp(columnStep, -MaxColumnStep, MaxColumnStep), levelStep);

        double At(int x, int y) => values[StencilCenter + x + (3 * y)];
    }
}

/// <summary>Where a descent ended, in cells of its grid, and J there.</summary>
internal readonly record struct JointMinimum(double Column, double Level, double Depth);

namespace Cnm.Diagnostics;

/// <summary>Whether two separate bearings in a scan give the array the same response.</summary>
internal static class Aliasing
{
    private const int Probes = 36;
    private const double SameResponse = 0.98;

    public static bool IsPresent(SensorArray array, ScanGrid grid)
    {
        if (array.UniformSpacing is { } spacing)
        {
            double[] sines = Array.ConvertAll(grid.AnglesDeg(), angle => Math.Sin(double.DegreesToRadians(angle - array.BroadsideDeg)));
            double span = sines.Max() - sines.Min();
            return (Math.Abs(spacing) * span) > 1.001 || span > Math.Abs(sines[^1] - sines[0]) + 1e-3;
        }

        var (manifold, form, values) = (new NominalManifold(array), new QuadraticForm(array.Sensors), new double[grid.PaddedCount]);
        var (scan, probe) = (new TableScan(manifold, grid), new ComplexMatrix(array.Sensors, 1));
        Span<int> peaks = stackalloc int[2];
        for (int i = 0; i < Probes; i++)
        {
            manifold.Steer(SourcePoint.AtDeg(grid.DegAt((i + 0.5) * grid.Count / Probes)), probe[0]);
            form.Reset(0);
            form.Add(-1.0 / array.Sensors, probe[0]);
            scan.Evaluate(form, values);
            if (Peaks.Deepest(grid, values, peaks) == 2 && -values[peaks[1]] > SameResponse)
                return true;
        }

        return false;
    }
}

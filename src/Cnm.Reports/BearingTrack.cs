namespace Cnm.Reports;

/// <summary>Directions over time, thinned evenly so that any recording fits in memory and on a page.</summary>
internal sealed class BearingTrack
{
    private const int MaxPoints = 20_000;

    private readonly List<Point> points = [];
    private long scenes;
    private long stride = 1;

    public DoaMethod Method { get; private set; }

    public bool HasElevations { get; private set; }

    public IReadOnlyList<Point> Points => points;

    public void Add(double time, DoaEstimate estimate)
    {
        Method = estimate.Method;
        HasElevations |= estimate.ElevationsDeg is not null;
        if (scenes % stride == 0)
        {
            bool isDoubtful = estimate.Warnings.Count > 0;
            for (int d = 0; d < estimate.AnglesDeg.Count; d++)
                points.Add(new Point(scenes, time, estimate.AnglesDeg[d], estimate.ElevationsDeg?[d] ?? 0, isDoubtful));
        }

        scenes++;
        if (points.Count > MaxPoints)
        {
            stride *= 2;
            points.RemoveAll(point => point.Scene % stride != 0);
        }
    }

    /// <summary>One source in one scene.</summary>
    internal readonly record struct Point(
        long Scene,
        double Time,
        double AngleDeg,
        double ElevationDeg,
        bool IsDoubtful
    );
}

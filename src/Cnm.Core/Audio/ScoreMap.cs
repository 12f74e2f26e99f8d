using Cnm.Estimation;
using Cnm.Geometry;

namespace Cnm.Audio;

/// <summary>
/// Draws scores over the sky. Each is scaled to its own highest, and each direction shows its largest.
/// </summary>
internal sealed class ScoreMap
{
    // Twenty-five decibels down, where a score is that of a few stray cells.
    private const double Floor = 0.003;

    private readonly Sky sky;
    private readonly double[] bearingsDeg;
    private readonly double[] elevationsDeg;
    private readonly double[][] levels;

    public ScoreMap(Sky sky, double[] bearingsDeg, double elevationStepDeg)
    {
        this.sky = sky;
        this.bearingsDeg = bearingsDeg;
        int gaps = (int)((sky.ElevationsDeg.Max - sky.ElevationsDeg.Min) / elevationStepDeg);
        elevationsDeg = [.. Enumerable.Range(0, gaps + 1).Select(i => sky.ElevationsDeg.Min + (i * elevationStepDeg))];
        levels = Array.ConvertAll(elevationsDeg, _ => new double[bearingsDeg.Length]);
    }

    public void Add(Microphones microphones, DirectionScore score)
    {
        float[][] rows = Array.ConvertAll(elevationsDeg, upDeg => score(new SteeringBank(microphones, Ring(upDeg))));
        double highest = Math.Max(rows.Max(row => row.Max()), float.Epsilon);
        for (int row = 0; row < rows.Length; row++)
        {
            for (int column = 0; column < bearingsDeg.Length; column++)
                levels[row][column] = Math.Max(levels[row][column], rows[row][column] / highest);
        }
    }

    public SkyMap InDecibels()
    {
        double[][] decibels = [.. elevationsDeg.Select((upDeg, row) => Ring(upDeg).Zip(levels[row], Shown).ToArray())];
        return new SkyMap(bearingsDeg, elevationsDeg, decibels);
    }

    private double Shown(Direction direction, double level) =>
        sky.IsInFront(direction) ? 10 * Math.Log10(Math.Max(level, Floor)) : double.NaN;

    private Direction[] Ring(double elevationDeg) =>
        Array.ConvertAll(bearingsDeg, bearingDeg => new Direction(bearingDeg, elevationDeg));
}

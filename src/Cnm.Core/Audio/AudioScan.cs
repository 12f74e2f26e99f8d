using Cnm.Geometry;

namespace Cnm.Audio;

/// <summary>What speaks for a source in each direction of a bank.</summary>
internal delegate float[] DirectionScore(SteeringBank bank);

/// <summary>
/// Finds the direction of the highest score: on a grid, and then between its points. It covers the sphere where the
/// microphones can tell elevation, and the x-y plane where they cannot.
/// </summary>
internal sealed class AudioScan
{
    // Two fifths of a radian of phase between points, and never further apart than the cells of one talker scatter.
    private const double StepInPhase = 0.4;
    private const double CoarsestStepDeg = 7;

    // This bounds the work on a large array. Its low bins have wide peaks, which lead the descent to the sharp ones.
    private const double FinestStepDeg = 1.5;

    // Scores are sums in single precision, which show no slope over less than this.
    private const double FinalRadiusDeg = 0.5;

    private readonly Microphones microphones;
    private readonly double stepDeg;

    public AudioScan(Microphones microphones, Sky sky, double highestHz)
    {
        this.microphones = microphones;
        Sky = sky;
        double sharpStepDeg = double.RadiansToDegrees(StepInPhase / microphones.Sharpness(highestHz));
        stepDeg = Math.Clamp(sharpStepDeg, FinestStepDeg, CoarsestStepDeg);
    }

    public Sky Sky { get; }

    public SteeringBank Grid => field ??= new SteeringBank(microphones, GridDirections());

    public static Sky SkyOf(SensorArray array, AngleRange bearings) =>
        array.TellsElevation ? Sky.Of(array, bearings) : new Sky(bearings, ElevationsDeg: 0, Front: null);

    public Direction Highest(DirectionScore score) => Climb(score, Grid.Highest(score(Grid)));

    /// <summary>The peak that lies uphill from a direction.</summary>
    public Direction Climb(DirectionScore score, Direction start) =>
        SphereDescent.Run(new Negated(microphones, score), Sky, start, stepDeg / 2, FinalRadiusDeg).Direction;

    /// <summary>The direction in this scan that looks most like one outside it.</summary>
    public Direction MostLike(Direction outside) =>
        Highest(bank => [.. bank.Directions.Select(at => -(float)Math.Pow(microphones.Distance(at, outside), 2))]);

    private Direction[] GridDirections()
    {
        DirectionGrid grid = Sky.ElevationsDeg.IsFixed
            ? new ScanGrid(Sky.Bearings, (int)(Sky.Bearings.WidthDeg / stepDeg) + 2)
            : SphereGrid.Of(Sky, stepDeg);
        return [.. Enumerable.Range(0, grid.Count).Select(grid.DirectionAt)];
    }

    private sealed class Negated(Microphones microphones, DirectionScore score) : ISkyFunction
    {
        public void Evaluate(ReadOnlySpan<SourcePoint> points, Span<double> values)
        {
            Direction[] directions = Array.ConvertAll(points.ToArray(), point => point.Direction);
            float[] scores = score(new SteeringBank(microphones, directions));
            for (int i = 0; i < points.Length; i++)
                values[i] = -scores[i];
        }
    }
}

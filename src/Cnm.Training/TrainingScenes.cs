using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Signals;
using Cnm.Simulation;

namespace Cnm.Training;

/// <summary>The training scenes, each a function of its index. One thread uses it at a time.</summary>
internal sealed class TrainingScenes(TrainingData data)
{
    // A few rows, seen again and again, would be learned by heart.
    private const double SharePerRow = 1.0 / 20_000;
    private const double MaxRowShare = 0.25;

    // The generator takes the branches from zero up.
    private const int ChoiceStream = -1;

    private readonly SceneGenerator generator = new(data.Manifold, data.Info.Training, data.TrainingSeed);
    private readonly SceneStatistics statistics = new(data.Info.Array.Sensors);
    private readonly SourcePoint[] sources = new SourcePoint[data.Info.Array.Sensors];
    private readonly double center = double.DegreesToRadians(data.Info.FieldOfView.CenterDeg);
    private readonly int[] keptRows = [.. Enumerable.Range(0, data.Rows.Count).Except(data.LeftOut)];
    private readonly RandomStream choices = new RandomStream(data.TrainingSeed).Branch(ChoiceStream);

    /// <summary>The scene is valid until the next call.</summary>
    public TrainingScene Draw(long index)
    {
        RandomStream random = choices.Branch(index);
        bool isRow = random.NextDouble() < Math.Min(keptRows.Length * SharePerRow, MaxRowShare);
        if (!isRow)
        {
            generator.Generate(index);
            Span<SourcePoint> simulated = sources.AsSpan(0, generator.Truth.SourceCount);
            generator.Truth.Sources.CopyTo(simulated);
            Order(simulated);
            return new TrainingScene(statistics.Observe(generator.Samples), simulated, random)
            {
                Simulated = generator.Truth,
            };
        }

        LabelledScene row = data.Rows[keptRows[random.Next(keptRows.Length)]];
        Span<SourcePoint> labels = sources.AsSpan(0, row.AnglesDeg.Count);
        for (int d = 0; d < labels.Length; d++)
            labels[d] = SourcePoint.At(new Direction(row.AnglesDeg[d], row.ElevationsDeg?[d] ?? 0));
        Order(labels);
        Observation capture = statistics.Observe(row.Snapshots.Samples.Span, row.Snapshots.AveragedCount);
        return new TrainingScene(capture, labels, random);
    }

    // Starts from one of the closest pair, which is the one most likely to merge, and goes on to the nearest each time.
    private static void ChainNeighbours(Span<SourcePoint> points)
    {
        Span<double> gaps = stackalloc double[points.Length];
        gaps.Fill(double.PositiveInfinity);
        for (int d = 0; d < points.Length; d++)
        {
            for (int other = 0; other < d; other++)
                gaps[d] = Math.Min(gaps[d], points[d].Direction.AngleToDeg(points[other].Direction));
        }

        gaps.Sort(points);
        for (int next = 1; next < points.Length - 1; next++)
        {
            for (int d = next; d < points.Length; d++)
                gaps[d] = points[d].Direction.AngleToDeg(points[next - 1].Direction);
            gaps[next..].Sort(points[next..]);
        }
    }

    private void Order(Span<SourcePoint> points)
    {
        if (data.Info.IsOverSphere)
            ChainNeighbours(points);
        else
            SortAcrossField(points);
    }

    // The field of view may cross ±180°, so angles are taken from its middle.
    private void SortAcrossField(Span<SourcePoint> points)
    {
        Span<double> offsets = stackalloc double[points.Length];
        for (int d = 0; d < points.Length; d++)
        {
            offsets[d] = Bearing.Wrap(points[d].Angle - center);
            points[d] = points[d] with { Angle = center + offsets[d] };
        }

        offsets.Sort(points);
    }
}

using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Signals;

namespace Cnm.Networks;

/// <summary>
/// A learned manifold on a grid. The field costs far more than all else, so it is evaluated at every twelfth point,
/// then at every third in the valleys of J, then beside their minima. J is interpolated in between, which can add no
/// minimum of its own. An anchored field is sharp at its anchors, and is evaluated at every point around them.
/// </summary>
internal sealed class LearnedScan : IConditionalScan
{
    private const int Stride = 12;
    private const int ValleyStride = 3;
    private const int SpareMinima = 1;
    private const int LowPointsPerSource = 2;

    // In spreads of the anchor. Further out its features are smooth enough for the valleys' stride.
    private const double AnchorReach = 4;

    private readonly LearnedManifold manifold;
    private readonly ComplexMatrix ideal;
    private readonly IScan uncorrected;
    private readonly SteeringTable table;
    private readonly AlignedBuffer<float> embeddings;
    private readonly SourcePoint[] points;
    private readonly double[] results;
    private readonly int[] wanted;
    private readonly bool[] known;
    private int pending;
    private int sources;

    public LearnedScan(LearnedManifold manifold, ScanGrid grid)
    {
        this.manifold = manifold;
        Grid = grid;
        ideal = new ComplexMatrix(manifold.Array.Sensors, grid.Count);
        table = new SteeringTable(manifold.Array.Sensors, grid.Count);
        embeddings = new AlignedBuffer<float>(grid.Count * manifold.Network.Width);
        results = new double[grid.PaddedCount];
        wanted = new int[grid.Count];
        known = new bool[grid.Count];
        uncorrected = IScan.Of(manifold.Ideal, grid);
        points = grid.Points();
        manifold.Network.Embed(points, embeddings.Span);
        for (int i = 0; i < points.Length; i++)
            manifold.Ideal.Steer(points[i], ideal[i]);
    }

    public ScanGrid Grid { get; }

    public void Condition(Observation scene, int sources)
    {
        this.sources = sources;
        manifold.Condition(scene, sources);
    }

    public void Evaluate(QuadraticForm form, Span<double> values)
    {
        Array.Clear(known);
        Want(0, Grid.Count - 1, 1);
        Compute(form, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EvaluateForPeaks(QuadraticForm form, Span<double> values)
    {
        // The paper's field learns valleys narrower than the strides, and has no anchors to say where they are.
        // Fast models of format version 1 have none either, but must give the answers that they gave when stored.
        if (manifold.Recipe == Recipe.Paper)
        {
            Evaluate(form, values);
            return;
        }

        Array.Clear(known);
        Span<int> minima = stackalloc int[sources + SpareMinima];
        Span<int> lowest = stackalloc int[LowPointsPerSource * sources];

        // A small correction leaves the base manifold's minima where they are, however narrow. With none,
        // this is exactly MUSIC.
        uncorrected.Evaluate(form, values);
        foreach (int i in minima[..Grid.DeepestMinima(values, minima[..sources])])
            Want(i - 1, i + 1, 1);
        foreach (FoundSource source in manifold.Guided)
            WantAround(source);
        Want(0, Grid.Count - 1, Stride);
        Want(Grid.Count - 1, Grid.Count - 1, 1);
        Compute(form, values);

        int lows = 0;
        for (int i = 0; i < Grid.Count; i += Stride)
            Peaks.Insert(values, i, lowest, ref lows);
        foreach (int i in lowest[..lows])
            Want(i - Stride, i + Stride, ValleyStride);
        foreach (int i in minima[..Grid.DeepestMinima(values, minima)])
            Want(i - Stride, i + Stride, ValleyStride);
        Compute(form, values);

        // A minimum can move to a point whose neighbour is still a guess, so this goes on until none does.
        while (true)
        {
            int count = Grid.DeepestMinima(values, minima);
            foreach (int i in minima[..count])
                Want(i - 1, i + 1, 1);

            // Missing peaks are filled with the deepest points, which must be real ones.
            if (pending == 0 && count < sources)
                Want(0, Grid.Count - 1, 1);
            if (pending == 0)
                return;
            Compute(form, values);
        }
    }

    private void WantAround(FoundSource anchor)
    {
        double offsetDeg = Bearing.WrapDeg(anchor.AngleDeg - Grid.View.CenterDeg) + (Grid.View.WidthDeg / 2);
        int center = (int)Math.Round(offsetDeg / Grid.StepDeg);
        double reachDeg = AnchorReach * manifold.Network.Anchors.SpreadDeg(anchor);
        int reach = (int)Math.Ceiling(Math.Min(reachDeg / Grid.StepDeg, Grid.Count));
        Want(center - reach, center + reach, 1);
    }

    private void Want(int first, int last, int step)
    {
        for (int at = first; at <= last; at += step)
        {
            int i = GridIndex.Nearest(Grid, at);
            if (known[i])
                continue;
            known[i] = true;
            wanted[pending] = i;
            pending++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute(QuadraticForm form, Span<double> values)
    {
        FieldNetwork network = manifold.Network;
        table.Count = pending;
        for (int start = 0; start < pending; start += FieldNetwork.Batch)
        {
            ReadOnlySpan<int> batch = wanted.AsSpan(start, Math.Min(FieldNetwork.Batch, pending - start));
            network.Run(points, embeddings.Span, batch, manifold.Guided);
            for (int k = 0; k < batch.Length; k++)
                manifold.SetCorrected(table, start + k, ideal[batch[k]], network.Output(k));
        }

        manifold.Finish(table);
        table.Evaluate(form, results);
        for (int k = 0; k < pending; k++)
            values[wanted[k]] = results[k];
        pending = 0;

        int left = 0;
        for (int right = 1; right < known.Length; right++)
        {
            if (!known[right])
                continue;
            double slope = (values[right] - values[left]) / (right - left);
            for (int i = left + 1; i < right; i++)
                values[i] = values[left] + (slope * (i - left));
            left = right;
        }
    }
}

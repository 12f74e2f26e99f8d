using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Classical;

/// <summary>
/// Ziskind and Wax (1988): deterministic maximum likelihood, one source at a time. With Π⊥ projecting the other sources
/// away, each step maximises aᴴΠ⊥RΠ⊥a / aᴴΠ⊥a, summed over the bands.
/// </summary>
internal sealed class AlternatingProjection(IManifold manifold, DirectionGrid grid) : ISkyFunction
{
    private const int MaxRounds = 30;
    private const double SettledDeg = 2e-3;
    private const int NoSource = -1;

    // So little of a steering vector is left this near another source that the ratio is rounding noise.
    private const double MinRemainder = 1e-7;

    private readonly SourceProjector others = new(manifold);
    private readonly QuadraticForm captured = new(manifold.Array.Sensors);
    private readonly AlignedBuffer<double> numerators = new(grid.PaddedCount);
    private readonly AlignedBuffer<double> denominators = new(grid.PaddedCount);
    private readonly AlignedBuffer<double> costs = new(grid.PaddedCount);

    private SteeringTable FineTable => field ??= new SteeringTable(manifold.Array.Sensors, ISkyFunction.MaxPoints);

    /// <summary>Adds one source after another where it explains most, then refines them.</summary>
    public DoaWarnings Find(ReadOnlySpan<Band> bands, Span<FoundSource> found, int maxRounds = MaxRounds)
    {
        for (int d = 0; d < found.Length; d++)
            found[d] = FoundSource.At(BestBeside(bands, found[..d], NoSource));
        return Refine(bands, found, maxRounds);
    }

    /// <summary>Moves each source in turn, until every one is where the others would put it.</summary>
    public DoaWarnings Refine(ReadOnlySpan<Band> bands, Span<FoundSource> found, int maxRounds = MaxRounds)
    {
        int settled = 0;
        for (int step = 0; step < maxRounds * found.Length && settled < found.Length; step++)
        {
            int d = step % found.Length;
            Direction best = BestBeside(bands, found, d);
            bool stayed = best.AngleToDeg(found[d].Direction) < SettledDeg;
            settled = stayed ? settled + 1 : 1;
            found[d] = found[d].MovedTo(best);
        }

        foreach (FoundSource source in found)
        {
            if (grid.IsAtEdge(source.Direction))
                return DoaWarnings.EdgeOfScan;
        }

        return DoaWarnings.None;
    }

    /// <summary>Where one more source would explain most, beside all but one. The sphere takes one band.</summary>
    public Direction BestBeside(ReadOnlySpan<Band> bands, ReadOnlySpan<FoundSource> sources, int except)
    {
        Direction lowest = grid.Lowest(Costs(bands, sources, except));
        if (grid is not SphereGrid sphere)
            return lowest;

        // The valley beside another source is narrow, and the grid may miss the one that this source is already in.
        double radiusDeg = sphere.StepDeg / 2;
        (Direction direction, double cost) = SphereDescent.Run(this, sphere.Sky, lowest, radiusDeg);
        if (
            except == NoSource
            || except >= sources.Length
            || sources[except].Direction.AngleToDeg(direction) < radiusDeg
        )
            return direction;

        (Direction near, double nearCost) = SphereDescent.Run(this, sphere.Sky, sources[except].Direction, radiusDeg);
        return nearCost < cost ? near : direction;
    }

    /// <summary>The last band's share of the last <see cref="Costs"/>, at any directions.</summary>
    public void Evaluate(ReadOnlySpan<SourcePoint> points, Span<double> values)
    {
        Span<double> remainders = stackalloc double[ISkyFunction.MaxPoints];
        manifold.Tabulate(points, FineTable);
        FineTable.Evaluate(captured, values);
        FineTable.Evaluate(others.Remainder, remainders);
        for (int i = 0; i < points.Length; i++)
            values[i] /= -Math.Max(remainders[i], MinRemainder);
    }

    /// <summary>The negated power that one more source would explain at each point, beside all but one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Costs(ReadOnlySpan<Band> bands, ReadOnlySpan<FoundSource> sources, int except)
    {
        costs.Span.Clear();
        Span<Vector<double>> sum = costs.Span.AsVectors();
        Span<Vector<double>> top = numerators.Span.AsVectors();
        Span<Vector<double>> bottom = denominators.Span.AsVectors();
        foreach (Band band in bands)
        {
            Project(band, sources, except);
            band.Scan.Evaluate(captured, numerators.Span);
            band.Scan.Evaluate(others.Remainder, denominators.Span);
            for (int i = 0; i < sum.Length; i++)
                sum[i] -= top[i] / Vector.MaxNative(bottom[i], new Vector<double>(MinRemainder));
        }

        return costs.Span;
    }

    /// <summary>The power that the sources leave unexplained.</summary>
    public double Residual(ReadOnlySpan<Band> bands, ReadOnlySpan<FoundSource> sources)
    {
        double power = 0;
        foreach (Band band in bands)
        {
            Project(band, sources, NoSource);
            for (int k = 0; k < captured.Terms; k++)
                power += captured.Vectors[k].NormSquared();
        }

        return power;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Project(Band band, ReadOnlySpan<FoundSource> sources, int except)
    {
        others.SetSources(sources, band.Carrier, except);
        captured.Reset(0);
        for (int k = 0; k < band.Rank; k++)
        {
            ComplexColumn term = captured.Add(1, band.Factor[k]);
            others.Apply(term);
        }
    }
}

namespace Cnm.Neural;

/// <summary>
/// A learned manifold on a grid. Δ is far smoother than a₀, so the field is evaluated at every eighth point only, and
/// interpolated between them by polynomials through six knots.
/// </summary>
internal sealed class LearnedScan : IScan
{
    private const int Stride = 8;
    private const int Order = 6;

    private readonly LearnedManifold manifold;
    private readonly SteeringTable ideal;
    private readonly SteeringTable corrected;
    private readonly AlignedBuffer<float> embeddings;
    private readonly float[] deltas;
    private readonly double[] knotValues;
    private readonly double[] basis = new double[Order * Stride];
    private readonly int segments;

    public LearnedScan(LearnedManifold manifold, ScanGrid grid)
    {
        (this.manifold, Grid, segments) = (manifold, grid, Simd.Pad(grid.Count, Stride) / Stride);
        (ideal, corrected) = (new(manifold.Array.Sensors, grid.Count), new(manifold.Array.Sensors, grid.Count) { Count = grid.Count });
        ideal.Fill(manifold.Ideal, grid.Points());

        SourcePoint[] knots = [.. Enumerable.Range(1 - (Order / 2), segments + Order - 1).Select(k => SourcePoint.AtDeg(grid.DegAt(k * Stride)))];
        (embeddings, deltas) = (new(knots.Length * Architecture.FieldWidth), new float[knots.Length * manifold.DeltaStride]);
        knotValues = new double[deltas.Length];
        manifold.Embed(knots, embeddings.Span);
        for (int i = 0; i < basis.Length; i++)
        {
            (int knot, double position) = (i / Stride, (Order / 2) - 1 + ((double)(i % Stride) / Stride));
            basis[i] = Enumerable.Range(0, Order).Where(other => other != knot).Aggregate(1.0, (weight, other) => weight * (position - other) / (knot - other));
        }
    }

    public ScanGrid Grid { get; }

    public void Condition(Observation scene, int sources)
    {
        manifold.Condition(scene, sources);
        manifold.Deltas(embeddings.Span, deltas);
        System.Numerics.Tensors.TensorPrimitives.ConvertChecked<float, double>(deltas, knotValues);
        Correct();
    }

    public void Evaluate(QuadraticForm form, Span<double> values) => corrected.Evaluate(form, values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correct()
    {
        nint sensors = manifold.Array.Sensors, step = manifold.DeltaStride;
        int perSegment = Stride / Vector<double>.Count;
        Span<Vector<double>> weights = basis.AsSpan().AsVectors();
        for (int part = 0; part < perSegment; part++)
        {
            Vector<double> w0 = weights[part], w1 = weights[perSegment + part], w2 = weights[(2 * perSegment) + part];
            Vector<double> w3 = weights[(3 * perSegment) + part], w4 = weights[(4 * perSegment) + part], w5 = weights[(5 * perSegment) + part];
            for (int segment = 0; segment < segments; segment++)
            {
                int block = 2 * (int)sensors * ((segment * perSegment) + part);
                ref Vector<double> from = ref ideal.Blocks[block], to = ref corrected.Blocks[block];
                ref double knots = ref knotValues[segment * step];
                for (nint m = 0; m < sensors; m++)
                {
                    Vector<double> re = Blend(ref Unsafe.Add(ref knots, m), step, w0, w1, w2, w3, w4, w5) + Vector<double>.One;
                    Vector<double> im = Blend(ref Unsafe.Add(ref knots, sensors + m), step, w0, w1, w2, w3, w4, w5);
                    Vector<double> aRe = Unsafe.Add(ref from, 2 * m), aIm = Unsafe.Add(ref from, (2 * m) + 1);
                    Unsafe.Add(ref to, 2 * m) = Vector.MultiplyAddEstimate(aRe, re, -(aIm * im));
                    Unsafe.Add(ref to, (2 * m) + 1) = Vector.MultiplyAddEstimate(aRe, im, aIm * re);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Blend(
        ref double knot, nint step, Vector<double> w0, Vector<double> w1, Vector<double> w2, Vector<double> w3, Vector<double> w4, Vector<double> w5)
    {
        Vector<double> sum = Vector.MultiplyAddEstimate(w1, new(Unsafe.Add(ref knot, step)), w0 * knot);
        sum = Vector.MultiplyAddEstimate(w2, new(Unsafe.Add(ref knot, 2 * step)), sum);
        sum = Vector.MultiplyAddEstimate(w3, new(Unsafe.Add(ref knot, 3 * step)), sum);
        sum = Vector.MultiplyAddEstimate(w4, new(Unsafe.Add(ref knot, 4 * step)), sum);
        return Vector.MultiplyAddEstimate(w5, new(Unsafe.Add(ref knot, 5 * step)), sum);
    }
}

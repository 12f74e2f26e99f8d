namespace Cnm.Geometry;

/// <summary>A quadratic form of a manifold's steering vectors, as a function of the direction.</summary>
internal sealed class FormOnSphere(IManifold manifold) : ISkyFunction
{
    private readonly SteeringTable table = new(manifold.Array.Sensors, ISkyFunction.MaxPoints);

    public QuadraticForm Form { get; set; } = null!;

    public void Evaluate(ReadOnlySpan<SourcePoint> points, Span<double> values)
    {
        manifold.Tabulate(points, table);
        table.Evaluate(Form, values);
    }
}

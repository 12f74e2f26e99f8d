namespace Cnm.Geometry;

/// <summary>
/// The real spherical harmonics, each with a mean square of one over the sphere. That of degree l and order m has the
/// index l² + l + m. They are polynomials of the unit vector, so they have no pole and no wrap.
/// </summary>
internal static class SphericalHarmonics
{
    /// <summary>The finest ripple then has a period of 15°.</summary>
    public const int MaxDegree = 24;

    // The recurrence in the degree, Pₗ = rise·(z·Pₗ₋₁ − fall·Pₗ₋₂), by the index of the order that is not negative.
    private static readonly (double Rise, double Fall)[] Recurrence =
    [
        .. Enumerable.Range(0, CountUpTo(MaxDegree)).Select(RecurrenceAt),
    ];

    public static int CountUpTo(int degree) => (degree + 1) * (degree + 1);

    /// <summary>Whether so many harmonics are all those up to some degree.</summary>
    public static bool IsCount(int count) =>
        count > 0 && count <= CountUpTo(MaxDegree) && count == CountUpTo(DegreeOf(count - 1));

    public static int DegreeOf(int index) => (int)Math.Sqrt(index);

    /// <summary>Writes all the harmonics up to the degree that fills the span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(SourcePoint source, Span<double> values)
    {
        (double x, double y, double z) = source.UnitVector();
        int maxDegree = DegreeOf(values.Length - 1);
        var level = new Complex(x, y);
        Complex turn = Complex.One;
        for (int order = 0; order <= maxDegree; order++)
        {
            double before = 0;
            double legendre = 1;
            for (int degree = order; degree <= maxDegree; degree++)
            {
                int middle = degree * (degree + 1);
                (double rise, double fall) = Recurrence[middle + order];
                double next = degree == order ? rise : rise * ((z * legendre) - (fall * before));
                before = degree == order ? 0 : legendre;
                legendre = next;

                // At order zero the cosine overwrites the sine.
                values[middle - order] = legendre * turn.Imaginary;
                values[middle + order] = legendre * turn.Real;
            }

            turn *= level;
        }
    }

    // Where the degree equals the order, the rise is the value that the recurrence starts from.
    private static (double Rise, double Fall) RecurrenceAt(int index)
    {
        int degree = DegreeOf(index);
        int order = Math.Abs(index - (degree * (degree + 1)));
        if (degree == order)
            return (FirstValue(order), 0);

        double fall = degree == order + 1 ? 0 : 1 / Rise(degree - 1, order);
        return (Rise(degree, order), fall);
    }

    private static double Rise(int degree, int order) =>
        Math.Sqrt(((4.0 * degree * degree) - 1) / ((degree * degree) - (order * order)));

    private static double FirstValue(int order)
    {
        // A sine or cosine has a mean square of one half.
        double square = order == 0 ? 1 : 2;
        for (int m = 1; m <= order; m++)
            square *= ((2.0 * m) + 1) / (2 * m);
        return Math.Sqrt(square);
    }
}

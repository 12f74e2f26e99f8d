using Cnm.Geometry;

namespace Cnm.Tests;

public class SphericalHarmonicsTests
{
    // The addition theorem: the products of one degree's harmonics sum to (2l + 1)·Pₗ(cos γ). It holds only for an
    // orthonormal basis of that degree.
    [Theory]
    [InlineData(20, 35, -130, -60)]
    [InlineData(180, 5, -179, 10)]
    [InlineData(0, 90, 77, 81)]
    public void The_harmonics_obey_the_addition_theorem(
        double bearing,
        double elevation,
        double toBearing,
        double toElevation
    )
    {
        var first = new Direction(bearing, elevation);
        var second = new Direction(toBearing, toElevation);
        double[] here = HarmonicsAt(first);
        double[] there = HarmonicsAt(second);
        double cosine = double.CosPi(first.AngleToDeg(second) / 180);

        List<double> legendre = [1, cosine];
        for (int l = 0; l <= SphericalHarmonics.MaxDegree; l++)
        {
            legendre.Add(((((2 * l) + 3) * cosine * legendre[l + 1]) - ((l + 1) * legendre[l])) / (l + 2));
            double sum = Enumerable.Range(l * l, (2 * l) + 1).Sum(index => here[index] * there[index]);
            Assert.Equal(((2 * l) + 1) * legendre[l], sum, 1e-9);
        }
    }

    private static double[] HarmonicsAt(Direction direction)
    {
        var values = new double[SphericalHarmonics.CountUpTo(SphericalHarmonics.MaxDegree)];
        SphericalHarmonics.Write(SourcePoint.At(direction), values);
        return values;
    }
}

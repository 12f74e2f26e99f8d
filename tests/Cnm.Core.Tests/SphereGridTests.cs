using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Tests;

public class SphereGridTests
{
    private const double StepDeg = 7;

    [Theory]
    [InlineData(-180, 180)]
    [InlineData(100, 250)]
    public void A_bowl_has_one_minimum_within_a_step_of_its_floor(double minDeg, double maxDeg)
    {
        var bearings = new AngleRange(minDeg, maxDeg);
        SphereGrid grid = SphereGrid.Of(Sky.Of(SkyScenes.Cube, bearings), StepDeg);
        var random = new Random(1);
        var minima = new int[3];

        for (int trial = 0; trial < 100; trial++)
        {
            var floor = new Direction(
                minDeg + (bearings.WidthDeg * random.NextDouble()),
                (180 * random.NextDouble()) - 90
            );
            double[] values = Array.ConvertAll(grid.Points(), point => point.Direction.AngleToDeg(floor));

            Assert.Equal(1, grid.DeepestMinima(values, minima));
            Assert.InRange(values[minima[0]], 0, StepDeg);
        }
    }

    [Theory]
    [InlineData(179.99, 20)]
    [InlineData(-33, 89.9)]
    [InlineData(0, -90)]
    public void A_descent_ends_on_the_floor_of_a_long_valley(double bearingDeg, double elevationDeg)
    {
        var floor = new Direction(bearingDeg, elevationDeg);
        Direction start = new TangentPlane(floor).DirectionAt(9, -4);

        (Direction found, _) = SphereDescent.Run(
            new Valley(floor.UnitVector()),
            Sky.Of(SkyScenes.Cube, AngleRange.FullCircle),
            start,
            radiusDeg: 2
        );

        Assert.InRange(found.AngleToDeg(floor), 0, 1e-3);
    }

    [Fact]
    public void The_plane_wave_kernel_equals_a_plain_loop_and_leaves_the_padding_empty()
    {
        double[] x = [0, 1.5, -20, 300, 0.1];
        double[] y = [1, -2, 0.25, 7, 0];
        double[] z = [0, 0.5, 3, -1, 9];
        var response = new ComplexMatrix(x.Length, 1);

        new PlaneWaveKernel(x, y, z).Write((0.48, 0.6, 0.64), Math.Tau, response[0]);

        for (int m = 0; m < x.Length; m++)
        {
            Complex plain = Complex.FromPolarCoordinates(1, Math.Tau * ((0.48 * x[m]) + (0.6 * y[m]) + (0.64 * z[m])));
            Assert.InRange((response[m, 0] - plain).Magnitude, 0, 1e-12);
        }

        Assert.Equal(x.Length, response[0].NormSquared(), 1e-12);
    }

    private sealed class Valley(SpaceVector floor) : ISkyFunction
    {
        public void Evaluate(ReadOnlySpan<SourcePoint> points, Span<double> values)
        {
            for (int i = 0; i < points.Length; i++)
            {
                SpaceVector offset = points[i].Direction.UnitVector() - floor;
                values[i] = offset.Dot(offset) + (30 * Math.Pow(offset.X + offset.Y + offset.Z, 2));
            }
        }
    }
}

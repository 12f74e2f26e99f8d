using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Training.Losses;

namespace Cnm.Training.Tests;

public class CandidateSamplerTests
{
    [Theory]
    [InlineData("snr", "ula:8")]
    [InlineData("snr", "uca:6:0.4")]
    [InlineData("near-field-joint", "ula:8")]
    [InlineData("ofdm-joint", "ula:8")]
    public void Candidates_weighed_by_their_density_integrate_the_whole_domain(string scenario, string array)
    {
        const int Draws = 2000;
        var info = ModelInfo.For(Scenario.Named(scenario, SensorArray.Parse(array)), Recipe.Fast);
        var sampler = new CandidateSampler(info, info.NewField);
        SourcePoint[] sources =
        [
            new SourcePoint(-1, 0.03, 0.1),
            new SourcePoint(0.2, 0.19, 0.5),
            new SourcePoint(0.25, 0.1, 0.89),
        ];
        var random = new RandomStream(1);
        var points = new SourcePoint[sampler.Count];
        var logDensities = new float[sampler.Count];

        double volume = 0;
        for (int draw = 0; draw < Draws; draw++)
        {
            sampler.Draw(sources, ref random, points, logDensities);
            volume += logDensities.Average(log => Math.Exp(-log)) / Draws;
        }

        Assert.Equal(1, volume, 0.01);
    }

    // The area of a cap is known, and so is the share of the scan that it covers.
    [Theory]
    [InlineData("ura:3x3", 2)]
    [InlineData("xyz:0,0,0;0.5,0,0;0,0.5,0;0,0,0.5", 1)]
    public void Candidates_on_the_sphere_integrate_the_whole_scan_and_a_cap_at_the_pole(string array, int timesSphere)
    {
        const int Draws = 2000;
        const double CapRadiusDeg = 3;
        var scenario = Scenario.Named("snr", SensorArray.Parse(array));
        scenario = scenario with { Training = scenario.Training.OverSphere(scenario.Array) };
        var sampler = new SphereSampler(ModelInfo.For(scenario, Recipe.Fast));
        Direction[] directions = [new Direction(0, 90), new Direction(180, 0.5), new Direction(40, 88)];
        SourcePoint[] sources = Array.ConvertAll(directions, direction => SourcePoint.At(direction));
        var random = new RandomStream(1);
        var points = new SourcePoint[sampler.Count];
        var logDensities = new float[sampler.Count];

        double whole = 0;
        double cap = 0;
        for (int draw = 0; draw < Draws; draw++)
        {
            sampler.Draw(sources, ref random, points, logDensities);
            foreach ((SourcePoint point, float logDensity) in points.Zip(logDensities))
            {
                double share = Math.Exp(-logDensity) / sampler.Count / Draws;
                whole += share;
                cap += point.Direction.ElevationDeg > 90 - CapRadiusDeg ? share : 0;
            }
        }

        Assert.Equal(1, whole, 0.01);
        Assert.Equal(1, cap / (timesSphere * (1 - double.CosPi(CapRadiusDeg / 180)) / 2), 0.03);
    }
}

using Cnm.IO.Text;
using static Cnm.IO.Tests.Writers;

namespace Cnm.IO.Tests;

public sealed class ElevationLabelTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly List<string> warnings = [];

    [Fact]
    public void Simulated_elevations_round_trip_with_padding()
    {
        var conditions = new Conditions
        {
            Sources = new Interval(1, 4),
            Snapshots = 10,
            Elevation = new Interval(-90, 90),
        };
        var simulator = new SceneSimulator(SensorArray.Rectangular(3, 2), conditions, seed: 1);
        LabelledScene[] scenes = [.. Enumerable.Range(0, 9).Select(i => simulator.Simulate(i))];

        LabelledFile.Write(folder.PathOf("l.npz"), scenes, 9);

        Assert.Equal(
            scenes.Select(scene => scene.ElevationsDeg),
            LabelledFile.Read(folder.PathOf("l.npz")).Select(scene => scene.ElevationsDeg)
        );
    }

    [Fact]
    public void Each_elevation_stays_with_its_bearing_and_an_unknown_one_leaves_its_scene_with_none()
    {
        LabelledScene[] scenes = ReadTwoScenes("elevations_rad", "(2, 2)", [7e-3, Math.PI / 2, 0.1, double.NaN]);

        Assert.Equal([90], scenes[0].ElevationsDeg);
        Assert.Null(scenes[1].ElevationsDeg);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("(2,)", new[] { 10.0, 20 }, "one shape")]
    [InlineData("(3,)", new[] { 10.0, 20, 30 }, "do not match")]
    [InlineData("(2, 2)", new[] { 10.0, 20, 30, 120 }, "within ±90°")]
    public void Unusable_elevations_are_left_out_with_their_cause(string shape, double[] values, string cause)
    {
        LabelledScene[] scenes = ReadTwoScenes("elevations_deg", shape, values);

        Assert.Equal([30, 40], scenes[1].AnglesDeg);
        Assert.All(scenes, scene => Assert.Null(scene.ElevationsDeg));
        Assert.Contains(cause, Assert.Single(warnings));
    }

    [Theory]
    [InlineData("file,angles_deg,elevations_deg\na.npy,-20.5 35,10 -45")]
    [InlineData("Elevation (°);File;Azimuth (°)\n10,0 -45;a.npy;-20,5 35")]
    [InlineData("file,az1,el1,az2,el2\na.npy,-20.5,10,35,-45")]
    [InlineData("file,angle_az,angle_el\na.npy,\"[-20.5, 35]\",\"[10, -45]\"")]
    [InlineData("file,bearing_rad,elev\na.npy,-0.357792496659 0.610865238198,0.174532925199 -0.785398163397")]
    [InlineData("file,bearing,elev\n,deg,rad\na.npy,-20.5 35,0.174532925199 -0.785398163397")]
    public void A_list_gives_elevations_however_they_are_written(string text)
    {
        LabelledPath row = Assert.Single(LabelList.Parse(() => new StringReader(text), Assert.Fail));

        Assert.Equal([-20.5, 35], row.AnglesDeg.Select(angle => Math.Round(angle, 8)));
        Assert.Equal([10, -45], row.ElevationsDeg.Select(angle => Math.Round(angle, 8)));
    }

    [Theory]
    [InlineData("file,angles_deg,elevation\na.npy,5 6,10", "Line 2")]
    [InlineData("file,angles_deg,elevation\na.npy,5 6,350 351", "within ±90°")]
    [InlineData("file,angles_deg,elevation\na.npy,5 6,high", "'high'")]
    [InlineData("file,angles_deg,elevation_m\na.npy,5 6,1 2", "'elevation_m'")]
    [InlineData("file,az1,az2,el2,el1\na.npy,5,6,1,2", "same order")]
    [InlineData("file,az1,az2,az3,el1,el2,el3\na.npy,5,6,,,1,2", "Line 2")]
    public void A_list_never_guesses_at_elevations_and_keeps_its_bearings(string text, string cause)
    {
        LabelledPath row = Assert.Single(LabelList.Parse(() => new StringReader(text), warnings.Add));

        Assert.Equal([5, 6], row.AnglesDeg);
        Assert.Null(row.ElevationsDeg);
        Assert.Contains(cause, Assert.Single(warnings));
    }

    public void Dispose() => folder.Dispose();

    private static byte[] Reals(string shape, double[] values) =>
        NpyHeader("<f8", fortran: false, shape, Numbers(values, "f64"));

    private LabelledScene[] ReadTwoScenes(string name, string shape, double[] values)
    {
        byte[] samples = NpyHeader("<c8", fortran: false, "(2, 3, 7)", new byte[2 * 3 * 7 * 8]);
        byte[] angles = Reals("(2, 2)", [double.NaN, 20, 30, 40]);
        string path = folder.PathOf("l.npz");
        File.WriteAllBytes(
            path,
            Zip(("X.npy", samples), ("angles_deg.npy", angles), ($"{name}.npy", Reals(shape, values)))
        );
        return [.. LabelledFile.Read(path, new CaptureOptions(), capture => warnings.AddRange(capture.Warnings))];
    }
}

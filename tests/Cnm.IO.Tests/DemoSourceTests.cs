namespace Cnm.IO.Tests;

public class DemoSourceTests
{
    [Fact]
    public async Task With_a_fitted_model_the_demonstration_has_that_arrays_faults()
    {
        // Its third channel is inverted, so an ideal array's samples would give other bearings.
        var model = CnmModel.Load(Repository.PathOf("tests/formats/model-2.cnm"));
        var tracker = new CaptureTracker(new CaptureOptions { Window = 512 }, new EstimatorOptions { Model = model });

        TrackedWindow window = await tracker.TrackAsync("demo").Take(3).LastAsync();

        // One source stands still, a quarter of the way from broadside to the line's end.
        Assert.Contains(window.Tracks, track => Math.Abs(track.AngleDeg - 22.5) < 0.5);
        Assert.Empty(window.Warnings);
    }
}

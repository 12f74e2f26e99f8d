using Cnm.Geometry;
using Cnm.Networks;

namespace Cnm.Tests;

public class FusionTests
{
    [Fact]
    public void By_default_two_answers_are_weighed_by_their_inverse_variances()
    {
        FoundSource blend = new Fusion().Blend(
            new FoundSource(10, StdDeg: 1),
            new FoundSource(12, StdDeg: 2),
            isPlainFit: true
        );

        Assert.Equal((10 + (12 / 4.0)) / (1 + (1 / 4.0)), blend.AngleDeg, 1e-12);
    }

    [Fact]
    public void A_guide_that_is_sure_and_far_off_does_not_move_a_precise_answer()
    {
        var fusion = new Fusion { DisagreementSlope = 0.25 };
        var fitted = new FoundSource(10, StdDeg: 0.1);

        FoundSource blend = fusion.Blend(fitted, new FoundSource(40, StdDeg: 2), isPlainFit: true);

        Assert.Equal(fitted.AngleDeg, blend.AngleDeg, 1e-9);
        Assert.Equal(fitted.StdDeg, blend.StdDeg, 1e-9);
    }

    [Fact]
    public void Against_a_fit_with_further_effects_a_guide_keeps_its_say_and_the_error_bar_holds_both()
    {
        var fusion = new Fusion { DisagreementSlope = 0.25 };
        var fitted = new FoundSource(10, StdDeg: 1);

        FoundSource blend = fusion.Blend(fitted, new FoundSource(16, StdDeg: 1), isPlainFit: false);

        Assert.Equal(13, blend.AngleDeg, 1e-12);
        Assert.InRange(blend.StdDeg, 3, 3.5);
    }
}

using Cnm.Geometry;
using Cnm.Signals;
using Cnm.Signals.Cleaning;
using static Cnm.Testing.Scenes;

namespace Cnm.Tests;

/// <summary>Each cure, beside the opposite case that it must not ruin.</summary>
public class CleaningTests
{
    private const int Count = 1000;

    public static TheoryData<string> Arrays => ["ula:8", "uca:5:0.4"];

    [Theory]
    [MemberData(nameof(Arrays))]
    public void An_offset_is_removed_even_if_it_is_alike_in_all_channels(string spec)
    {
        Snapshots scene = Record(spec, (35, Gaussian(1)));

        AssertCleaned(spec, scene.Changed((_, _, x) => x + new Complex32(4, 3)), [35], "offset");
        AssertCleaned(spec, scene.Changed((m, _, x) => x + new Complex32(m * m % 5, 2 - m)), [35], "offset");
    }

    [Theory]
    [MemberData(nameof(Arrays))]
    public void A_carrier_at_the_tuned_frequency_is_kept(string spec)
    {
        AssertKept(spec, Record(spec, (35, _ => 1)), [35], "offset");
        AssertKept(spec, Record(spec, (35, _ => 1), (-20, Gaussian(2))), [-20, 35], "offset");
        AssertKept(spec, Record(spec, (35, t => 2 + Math.Sin(0.3 * t))), [35], "offset");
    }

    [Theory]
    [MemberData(nameof(Arrays))]
    public void A_lone_constant_counts_as_a_source_only_if_it_is_like_a_wave(string spec)
    {
        Snapshots idle = Record(spec).Changed((m, _, x) => x + new Complex32(m * m % 5, 2 - m));

        Assert.Empty(EstimatorFor(spec).Estimate(idle).AnglesDeg);
        AssertAngles([35], EstimatorFor(spec).Estimate(Record(spec, (35, _ => 1))).AnglesDeg, 0.5);
    }

    [Fact]
    public void A_count_says_when_the_offset_that_it_removed_could_be_a_source()
    {
        Snapshots scene = Record("ula:8", (35, _ => 1), (-20, Gaussian(2)));

        DoaEstimate estimate = EstimatorFor("ula:8").Estimate(scene);

        AssertAngles([-20], estimate.AnglesDeg, 0.5);
        Assert.Contains("a wave from 35°", Assert.Single(estimate.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Arrays))]
    public void Impulses_are_left_out_even_under_a_stronger_source(string spec)
    {
        var random = new Random(4);
        Complex32 Strike(int t, Complex32 x) => t % 100 == 7 ? x + (Complex32)(30 * random.Gaussian()) : x;

        AssertCleaned(spec, Record(spec, (35, Gaussian(1))).Changed((_, t, x) => Strike(t, x)), [35], "impulsive");
        AssertCleaned(spec, Record(spec, (35, Gaussian(100))).Changed((_, t, x) => Strike(t, x)), [35], "impulsive");
    }

    [Theory]
    [MemberData(nameof(Arrays))]
    public void A_short_burst_is_no_impulse(string spec)
    {
        Func<int, Complex> burst = t => t is >= 300 and < 310 ? Complex.FromPolarCoordinates(20, t * t) : 0;

        AssertKept(spec, Record(spec, (35, burst)), [35], "impulsive");
        AssertKept(spec, Record(spec, (35, burst), (-20, Gaussian(2))), [-20, 35], "impulsive");
        AssertKept(spec, Record(spec, (35, burst)).Changed((m, _, x) => x + m), [35], "impulsive");
    }

    [Theory]
    [InlineData(4000)]
    [InlineData(10_007)]
    public void A_tone_far_below_the_noise_is_found_in_its_own_bins(int count)
    {
        Snapshots scene = Record("ula:8", count, (35, t => Complex.FromPolarCoordinates(0.07, 0.9 * t)));

        AssertCleaned("ula:8", scene, [35], "of the spectrum");
    }

    [Fact]
    public void A_faint_burst_is_found_in_its_own_time()
    {
        Func<int, Complex> signal = Gaussian(1);
        Snapshots scene = Record("ula:8", 8000, (35, t => t is >= 5000 and < 5060 ? signal(t) : 0));

        AssertCleaned("ula:8", scene, [35], "of the time");
    }

    [Fact]
    public void A_tone_does_not_cost_a_faint_wideband_source_its_spectrum()
    {
        Snapshots scene = Record("ula:8", (35, t => Complex.FromPolarCoordinates(3, 0.9 * t)), (-20, Gaussian(0.4)));

        AssertKept("ula:8", scene, [-20, 35], "of the spectrum");
    }

    [Fact]
    public void A_count_does_not_lose_a_very_faint_wideband_source_beside_a_tone()
    {
        Snapshots scene = Record("ula:8", (35, t => Complex.FromPolarCoordinates(1, 0.9 * t)), (-20, Gaussian(0.25)));

        AssertAngles([-20, 35], EstimatorFor("ula:8").Estimate(scene).AnglesDeg, 3);
    }

    [Fact]
    public void A_burst_of_two_snapshots_is_kept_where_there_is_nothing_else_to_find() =>
        AssertKept("ula:8", Record("ula:8", (35, t => t is 300 or 301 ? 10 : 0)), [35], "impulsive");

    [Theory]
    [InlineData(50)]
    [InlineData(780)]
    public void Padding_with_zeros_changes_nothing(int recorded)
    {
        Snapshots scene = Record("ula:8", recorded, (35, Gaussian(3))).Changed((m, _, x) => x + m);
        Complex32[][] rows = [.. scene.Samples.ToArray().Chunk(recorded)];
        var padded = new Snapshots(8, rows.SelectMany(row => row.Concat(new Complex32[Count - recorded])).ToArray());

        DoaEstimate plain = EstimatorFor("ula:8").Estimate(scene);
        DoaEstimate estimate = EstimatorFor("ula:8").Estimate(padded);

        AssertAngles([35], estimate.AnglesDeg, 0.5);
        Assert.Equal(plain.AnglesDeg, estimate.AnglesDeg);
        Assert.Equal(plain.StdDeg, estimate.StdDeg);
    }

    [Fact]
    public void One_huge_sample_does_not_make_the_other_channels_dead()
    {
        Snapshots scene = Record("ula:8", (35, Gaussian(1))).Changed((m, t, x) => m == 1 && t == 7 ? 1e6f : x);

        AssertAngles([35], EstimatorFor("ula:8").Estimate(scene, 1).AnglesDeg, 0.5);
    }

    [Fact]
    public void Repeating_each_snapshot_does_not_shrink_the_error_bars()
    {
        Snapshots once = PlaneWaves(Ula8, [-20, 35], snapshots: 250);
        var repeated = new Snapshots(8, once.Samples.ToArray().SelectMany(x => Enumerable.Repeat(x, 8)).ToArray());

        DoaEstimate plain = EstimatorFor("ula:8").Estimate(once, 2);
        DoaEstimate oversampled = EstimatorFor("ula:8").Estimate(repeated, 2);

        // Counting samples would give 0.35. A held sample's Σ|ρ|² is two thirds of its length, which gives 0.82.
        Assert.InRange(oversampled.StdDeg[0] / plain.StdDeg[0], 0.7, 1.2);
        Assert.Empty(oversampled.Warnings);
    }

    [Fact]
    public void Stationary_scenes_are_left_alone()
    {
        var conditions = new Conditions { SnrDb = new Interval(-15, 20), NoiseColor = new Interval(0, 0.9) };
        var simulator = new SceneSimulator(Ula8, conditions, 3);
        var cleaner = new SceneCleaner(new NominalManifold(Ula8), ScanGrid.For(Ula8, Ula8.View));
        var statistics = new SceneStatistics(8);

        for (int i = 0; i < 300; i++)
        {
            cleaner.Clean(statistics.Observe(simulator.Simulate(i).Snapshots.Samples.Span), 3);
            Assert.Empty(cleaner.Report.Sentences());
        }
    }

    [Fact]
    public void A_baseline_stays_as_published_and_warns_only_where_cleaning_would_change_its_answer()
    {
        var music = new DoaEstimator(new EstimatorOptions { Array = Ula8, Method = DoaMethod.Music });
        Snapshots scene = Record("ula:8", (35, Gaussian(1)));

        DoaEstimate misled = music.Estimate(scene.Changed((_, _, x) => x + 5), 1);
        DoaEstimate unharmed = music.Estimate(scene.Changed((_, _, x) => x + 0.2f), 1);

        AssertAngles([0], misled.AnglesDeg, 1);
        Assert.Contains(misled.Warnings, warning => warning.Contains("constant offset", StringComparison.Ordinal));
        Assert.Empty(unharmed.Warnings);
    }

    private static DoaEstimator EstimatorFor(string spec) =>
        new(new EstimatorOptions { Array = SensorArray.Parse(spec), Explain = true });

    private static Func<int, Complex> Gaussian(double amplitude)
    {
        var random = new Random(7);
        return _ => amplitude * random.Gaussian();
    }

    private static Snapshots Record(string spec, params (double AngleDeg, Func<int, Complex> Signal)[] sources) =>
        Record(spec, Count, sources);

    private static Snapshots Record(
        string spec,
        int count,
        params (double AngleDeg, Func<int, Complex> Signal)[] sources
    )
    {
        var array = SensorArray.Parse(spec);
        Snapshots scene = PlaneWaves(array, [], snapshots: count);
        foreach ((double angleDeg, Func<int, Complex> signal) in sources)
        {
            Complex[] samples = [.. Enumerable.Range(0, count).Select(signal)];
            scene = scene.Changed((m, t, x) => x + (Complex32)(samples[t] * Response(array.Positions[m], angleDeg)));
        }

        return scene;
    }

    private static void AssertCleaned(string spec, Snapshots scene, double[] truth, string step) =>
        Assert.Contains(CleaningOfRightAnswer(spec, scene, truth), line =>
            line.Contains(step, StringComparison.Ordinal)
        );

    private static void AssertKept(string spec, Snapshots scene, double[] truth, string step) =>
        Assert.DoesNotContain(CleaningOfRightAnswer(spec, scene, truth), line =>
            line.Contains(step, StringComparison.Ordinal)
        );

    private static IReadOnlyList<string> CleaningOfRightAnswer(string spec, Snapshots scene, double[] truth)
    {
        DoaEstimate estimate = EstimatorFor(spec).Estimate(scene, truth.Length);

        AssertAngles(truth, estimate.AnglesDeg, 1.5);
        Assert.Empty(estimate.Warnings);
        return estimate.Explanation.Cleaning;
    }
}

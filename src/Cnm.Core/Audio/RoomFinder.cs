using Cnm.Estimation;
using Cnm.Estimation.Checks;
using Cnm.Geometry;

namespace Cnm.Audio;

/// <summary>
/// The <c>onsets</c> method: talkers and other sudden sounds from their onsets, and steady ones from their covariance.
/// It reads a recording once, and its memory does not grow with the length.
/// </summary>
internal sealed class RoomFinder : IAudioFinder
{
    // Talkers take turns in the cells, so even two microphones can place several.
    private const int LeastLimitOfSources = 6;

    // A frame is short enough to catch an onset before most of its echoes. It must also be long beside the sound's way
    // across the array, and give a narrow band a few bins and a wide one not too many.
    private const double FrameSeconds = 0.016;
    private const double LeastTransitsPerFrame = 8;
    private const int LeastBins = 4;
    private const int MostBins = 256;

    // Speech has onsets up to here, and wide bands tell their lobes apart well above the aliasing frequency. The limit
    // on the sharpness keeps a large array's grid small.
    private const double TopOfSpeechHz = 6000;
    private const double MostOverAliasing = 5;
    private const double MostSharpness = 8;

    // The background is measured anew in each stretch of some eight seconds, or of 32 MB.
    private const int MostFramesAtOnce = 2048;
    private const int MostValuesAtOnce = 1 << 22;
    private const int LeastFramesAtOnce = 64;

    // The work on a covariance grows with the cube of its size.
    private const int MostMicrophonesForSteady = 24;

    // Every room has a steady background, so beside talkers it counts only with this share of all the power.
    private const double LeastSteadyShareBesideTalkers = 1 / 3.0;

    // A direction in the view that is this close to a source outside it is that source's mirror image.
    private const double MirrorDistance = 0.02;

    // In a reverberant room a plane wave still explains this much of a clear onset. A channel at fault leaves less.
    private const double LeastTypicalFit = 0.9;

    // Votes are several degrees wide, so their pictures need no fine grid.
    private const int SpectrumCoarsening = 4;
    private const double MapElevationStepDeg = 2;
    private const double RidgeElevationStepDeg = 6;

    private readonly AudioSetup setup;
    private readonly double aliasHz;
    private readonly Microphones microphones;
    private readonly Microphones steadyMicrophones;
    private readonly int[] steadyChannels;
    private readonly Spectrogram cells;
    private readonly AudioScan scan;
    private readonly AudioScan steadyScan;

    public RoomFinder(AudioSetup setup)
    {
        this.setup = setup;
        aliasHz = setup.AliasHz;
        microphones = new Microphones(setup.Array, setup.ReferenceHz);
        double sharpHz = MostSharpness / microphones.Sharpness(1);
        BandHz = setup.BandHz(Math.Min(TopOfSpeechHz, Math.Min(MostOverAliasing * aliasHz, sharpHz)));

        double widthHz = BandHz.Max - BandHz.Min;
        double seconds = Math.Clamp(FrameSeconds, LeastBins / widthHz, MostBins / widthHz);
        seconds = Math.Max(seconds, LeastTransitsPerFrame * microphones.TransitSeconds);
        cells = new Spectrogram(microphones.Count, setup.SampleRateHz, seconds, BandHz);

        // Sources outside the view are found too, or they would show inside it as something else.
        Sky sky = AudioScan.SkyOf(setup.Array, setup.Array.View);
        scan = new AudioScan(microphones, sky, BandHz.Max);
        steadyChannels = Scattered(microphones.Count, MostMicrophonesForSteady);
        steadyMicrophones = new Microphones(setup.Keeping(steadyChannels).Array, setup.ReferenceHz);
        steadyScan = new AudioScan(steadyMicrophones, sky, BandHz.Max);
        ScanDeg = ScanGrid.For(setup.Array, setup.View).Coarsened(SpectrumCoarsening).AnglesDeg();
    }

    public Interval BandHz { get; }

    public int FrameLength => cells.FrameLength;

    public double[] ScanDeg { get; }

    // The view says which side of an upright plane is meant.
    private Sky ViewedSky
    {
        get
        {
            Sky sky = AudioScan.SkyOf(setup.Array, setup.View);
            return setup.Array.IsLinear ? sky with { Front = null } : sky;
        }
    }

    // At the aliasing frequency a lobe's neighbour lies across the whole sky, a distance of two.
    private double LobeRadius => aliasHz / BandHz.Max;

    private AudioScan ViewedScan => field ??= new AudioScan(steadyMicrophones, ViewedSky, BandHz.Max);

    public static int MostSources(int microphones) => Math.Max(microphones - 1, LeastLimitOfSources);

    public (FoundSource[] Sources, DoaWarnings Warnings) Find(IEnumerable<Snapshots> blocks, int? sources)
    {
        (OnsetVotes votes, BinCovariances covariances) = Listen(blocks);
        List<HeardSource> modes = Modes(votes);
        List<HeardSource> talkers = modes.FindAll(mode => mode.IsSupported);
        List<HeardSource> heard = InView([.. talkers, .. Steady(covariances, talkers)]);

        int wanted = sources ?? Math.Min(heard.Count, MostSources(microphones.Count));
        if (talkers.Count > 0)
            heard.AddRange(InView(modes.Except(talkers)));
        if (heard.Count < wanted)
            heard.AddRange(Fillers(covariances, heard, wanted - heard.Count));

        List<HeardSource> chosen = heard[..wanted];
        DoaWarnings warnings = chosen.Aggregate(DoaWarnings.None, (all, source) => all | DoubtsAbout(source));
        if (votes.TypicalFit < LeastTypicalFit)
            warnings |= DoaWarnings.Unexplained;
        return ([.. chosen.Select(WithErrorBars)], warnings);
    }

    public double[] Spectrum(IEnumerable<Snapshots> blocks) => Map(blocks, RidgeElevationStepDeg).Ridge();

    /// <summary>The onsets' votes or what a steady source would gain, whichever is nearer its own highest.</summary>
    public SkyMap Map(IEnumerable<Snapshots> blocks, double elevationStepDeg = MapElevationStepDeg)
    {
        (OnsetVotes votes, BinCovariances covariances) = Listen(blocks);
        List<HeardSource> talkers = Modes(votes).FindAll(mode => mode.IsSupported);

        var map = new ScoreMap(ViewedSky, ScanDeg, elevationStepDeg);
        if (talkers.Count > 0)
            map.Add(microphones, votes.DensityWithoutAliases(talkers.Select(talker => talker.Direction), LobeRadius));
        if (talkers.Count == 0 || Steady(covariances, talkers).Count > 0)
        {
            var steady = new SteadySounds(steadyMicrophones, covariances.Summarize(includesLoud: talkers.Count == 0));
            map.Add(steadyMicrophones, steady.FirstGains);
        }

        return map.InDecibels();
    }

    /// <summary>Some channels at uneven steps, since even ones would make a regular array alias.</summary>
    private static int[] Scattered(int channels, int most)
    {
        const double GoldenRatio = 1.618033988749895;
        return [.. Enumerable.Range(0, channels).OrderBy(m => m * GoldenRatio % 1).Take(most).Order()];
    }

    private (OnsetVotes Votes, BinCovariances Covariances) Listen(IEnumerable<Snapshots> blocks)
    {
        var onsets = new OnsetCells(microphones);
        var covariances = new BinCovariances(cells, steadyChannels);
        int affordable = MostValuesAtOnce / (cells.Bins * microphones.Count);
        int mostFrames = Math.Clamp(affordable, LeastFramesAtOnce, MostFramesAtOnce);
        foreach (Snapshots block in blocks)
        {
            long frames = cells.FramesIn(block.Count);
            long stretches = (frames + mostFrames - 1) / mostFrames;
            for (long stretch = 0; stretch < stretches; stretch++)
            {
                int first = (int)(frames * stretch / stretches);
                int end = (int)(frames * (stretch + 1) / stretches);
                cells.Fill(block, first, end - first);
                var levels = new CellLevels(cells);
                onsets.Add(cells, levels);
                covariances.Add(levels);
            }
        }

        return (new OnsetVotes(microphones, onsets.Cells, scan.Grid), covariances);
    }

    private List<HeardSource> Modes(OnsetVotes votes) =>
        new Talkers(microphones, scan, aliasHz, LobeRadius).Find(votes, MostSources(microphones.Count));

    private List<HeardSource> Steady(BinCovariances covariances, List<HeardSource> talkers)
    {
        int most = Math.Min(steadyMicrophones.Count - 1, LeastLimitOfSources);
        List<BinCovariance> all = covariances.Summarize(includesLoud: true);
        if (talkers.Count == 0)
            return new SteadySounds(steadyMicrophones, all).Count(steadyScan, most, aliasHz);

        List<BinCovariance> background = covariances.Summarize(includesLoud: false);
        double leastPower = LeastSteadyShareBesideTalkers * all.Sum(bin => bin.Power);
        if (background.Sum(bin => bin.Power) < leastPower)
            return [];

        List<HeardSource> steady = new SteadySounds(steadyMicrophones, background).Count(
            steadyScan,
            most,
            aliasHz,
            leastPower
        );
        return steady.FindAll(source => !talkers.Any(talker => source.IsAboveOrBelow(talker, microphones)));
    }

    private List<HeardSource> InView(IEnumerable<HeardSource> sources)
    {
        List<HeardSource> inView = [];
        foreach (HeardSource source in sources)
        {
            bool isInside = setup.View.Contains(source.Direction.BearingDeg);
            Direction nearest = isInside ? source.Direction : ViewedScan.MostLike(source.Direction);
            double distance = microphones.Distance(nearest, source.Direction);
            if (distance > OnsetVotes.Scatter)
                continue;

            double moved = distance > MirrorDistance ? distance : 0;
            inView.Add(source with { Direction = nearest, ChanceError = double.Hypot(source.ChanceError, moved) });
        }

        return inView;
    }

    private IEnumerable<HeardSource> Fillers(BinCovariances covariances, List<HeardSource> heard, int count)
    {
        var steady = new SteadySounds(steadyMicrophones, covariances.Summarize(includesLoud: true));
        heard.ForEach(source => steady.Assume(source.Direction));
        return [.. Enumerable.Range(0, count).Select(_ => new HeardSource(steady.Add(ViewedScan), 0, 0))];
    }

    private FoundSource WithErrorBars(HeardSource source)
    {
        // A direction that nothing supports could be anywhere, and no two lie further apart than this.
        const double AnyDistance = 1;
        HeardSource judged = source.IsSupported ? source : source with { ChanceError = AnyDistance };
        return judged.WithErrorBars(microphones, ViewedSky);
    }

    private DoaWarnings DoubtsAbout(HeardSource source)
    {
        const double EdgeMarginDeg = 0.5;
        DoaWarnings warnings = source.IsSupported ? DoaWarnings.None : DoaWarnings.UnsupportedAngle;
        if (source.IsSupported && Overhead.HasAny([WithErrorBars(source)]))
            warnings |= DoaWarnings.Overhead;
        if (source.MayBeAlias)
            warnings |= DoaWarnings.Aliasing;
        if (setup.View.IsAtEdge(source.Direction.BearingDeg, EdgeMarginDeg))
            warnings |= DoaWarnings.EdgeOfScan;
        return warnings;
    }
}

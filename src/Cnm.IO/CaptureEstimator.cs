using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Cnm.Audio;
using Cnm.Estimation;
using Cnm.IO.Selection;
using Cnm.Separation;

namespace Cnm.IO;

/// <summary>
/// The estimator that suits a capture: it fills in the array from the file, steers at each scene's own frequency, and
/// treats audio as wideband. Threads may share it.
/// </summary>
public sealed class CaptureEstimator
{
    // A receiver that scans without end must not fill the memory with estimators.
    private const int MaxKeptEstimators = 64;

    private readonly EstimatorOptions options;
    private readonly ArrayDescription? given;
    private readonly CaptureKind kind;
    private readonly SceneSelector selector;
    private readonly Interval? uncutBandHz;
    private readonly bool needsAnalyticSignal;
    private readonly ConcurrentDictionary<(ArrayDescription?, double?), Steered> estimators = new();
    private readonly ConditionalWeakTable<DoaEstimator, SourceSeparator> separators = [];
    private readonly WorkspacePool<AudioEstimator>? audio;
    private readonly IReadOnlyList<string> audioDoubts = [];

    /// <summary>Creates the estimator for a capture's scenes.</summary>
    /// <param name="capture">The capture.</param>
    /// <param name="options">
    /// How to estimate. With no array anywhere, it is a half-wavelength line of the capture's channels.
    /// </param>
    /// <param name="array">The array, if it is given in metres or not in the options.</param>
    /// <param name="bandHz">
    /// The frequencies to use, if <see cref="CaptureOptions.BandHz"/> does not give them. For audio the default is from
    /// 300 Hz up to the top of speech, or to where the array aliases.
    /// </param>
    /// <exception cref="CnmInputException">The capture, the array and the options do not go together.</exception>
    public CaptureEstimator(
        Capture capture,
        EstimatorOptions options,
        ArrayDescription? array = null,
        Interval? bandHz = null
    )
    {
        array?.CheckOrder(capture.Options.Channels);
        this.options = options;
        given = array;
        kind = KindOf(capture);
        selector = capture.Selector;
        needsAnalyticSignal = capture.MayBeNarrowband && array?.SuitsAudio != true;
        bandHz = capture.Options.BandHz ?? bandHz;

        if (capture.IsAudio && !needsAnalyticSignal)
        {
            (audio, audioDoubts) = ForAudio(capture.SampleRateHz!.Value, bandHz);
            return;
        }

        // The capture cuts the band of its own options.
        if (capture.Options.BandHz is null)
            uncutBandHz = bandHz;
        ArrayDescription? described = ArrayFor(kind.FirstOrigin);
        Narrowband = EstimatorAt(described, described?.FrequencyHz ?? kind.FirstOrigin.TunedHz).Estimator;
    }

    /// <summary>The estimator at the first scene's tuned frequency; null for audio.</summary>
    internal DoaEstimator? Narrowband { get; }

    internal bool IsWideband => audio is not null;

    /// <summary>The shortest block of audio that loses next to nothing at its ends.</summary>
    internal int ShortestBlock
    {
        get
        {
            const int Frames = 16;
            using var lease = audio!.Borrow();
            return Frames * lease.Value.Finder.FrameLength;
        }
    }

    /// <summary>Estimates one of the capture's scenes, counting its sources if their number is null.</summary>
    /// <exception cref="CnmInputException">The scene cannot be used.</exception>
    public DoaEstimate Estimate(Snapshots scene, int? sources = null) => Estimate(scene, sources, CountRule.Auto);

    /// <summary>
    /// Finds the sources of one of the capture's scenes, and gives each one's signal. Those of audio are real.
    /// </summary>
    /// <exception cref="CnmInputException">The scene cannot be used.</exception>
    public SeparatedSources Separate(Snapshots scene, int? sources = null) => Separate(scene, sources, CountRule.Auto);

    internal SeparatedSources Separate(Snapshots scene, int? sources, CountRule rule)
    {
        if (audio is not null)
        {
            (DoaEstimate heard, SoundFilter? filter) = DesignSoundFilter([scene], sources);
            return new SeparatedSources(heard, filter?.Apply(before: null, scene, after: null) ?? []);
        }

        // A band that this estimator cuts only chooses the sources. Their signals keep the scene's rate and length.
        (DoaEstimator estimator, Snapshots selected, IReadOnlyList<string> doubts) = Prepare(scene);
        Snapshots recorded = selected;
        if (uncutBandHz is not null)
            recorded = needsAnalyticSignal ? selector.AsNarrowband(scene) : scene;

        SourceSeparator separator = separators.GetValue(estimator, known => new SourceSeparator(known));
        SeparatedSources separated = separator.Separate(selected, recorded, sources, rule);
        return separated with { Estimate = Doubted(separated.Estimate, doubts) };
    }

    /// <summary>The sources of a recording of sound, and the filter that separates them if there are any.</summary>
    internal (DoaEstimate Estimate, SoundFilter? Filter) DesignSoundFilter(IEnumerable<Snapshots> blocks, int? sources)
    {
        using var lease = audio!.Borrow();
        AudioAnswer answer = lease.Value.Estimate(blocks, sources);
        List<string> warnings = [.. answer.Estimate.Warnings];
        SoundFilter? filter =
            answer.Directions.Length == 0 ? null : SoundFilterDesign.For(lease.Value.Setup, answer, blocks, warnings);
        return (Doubted(answer.Estimate with { Warnings = warnings }, audioDoubts), filter);
    }

    internal DoaEstimate Estimate(Snapshots scene, int? sources, CountRule rule)
    {
        if (audio is not null)
            return EstimateAudio([scene], sources);

        (DoaEstimator estimator, Snapshots selected, IReadOnlyList<string> doubts) = Prepare(scene);
        return Doubted(estimator.Estimate(selected, sources, rule), doubts);
    }

    /// <summary>Whether it serves another capture that was read with the same options.</summary>
    internal bool Suits(Capture other) => KindOf(other) == kind;

    /// <summary>Estimates a recording of sound that comes in blocks, and so never lies in memory whole.</summary>
    internal DoaEstimate EstimateAudio(IEnumerable<Snapshots> blocks, int? sources)
    {
        using var lease = audio!.Borrow();
        return Doubted(lease.Value.Estimate(blocks, sources).Estimate, audioDoubts);
    }

    /// <summary>The spectra to draw for a scene.</summary>
    internal SceneSpectra Spectra(Snapshots scene, int sources)
    {
        if (audio is not null)
            return AudioPicture([scene]);

        (DoaEstimator estimator, Snapshots selected, _) = Prepare(scene);
        return SceneSpectra.Of(estimator, selected, sources);
    }

    internal SceneSpectra AudioPicture(IEnumerable<Snapshots> blocks)
    {
        using var lease = audio!.Borrow();
        (MethodSpectrum overBearing, SkyMap? sky) = lease.Value.Picture(blocks);
        return new SceneSpectra([overBearing], sky);
    }

    private static CaptureKind KindOf(Capture capture) =>
        new(capture.Sensors, capture.SampleRateHz, capture.IsAudio, capture.MayBeNarrowband, capture.FirstOrigin);

    private static DoaEstimate Doubted(DoaEstimate estimate, IReadOnlyList<string> doubts) =>
        doubts.Count == 0 ? estimate : estimate with { Warnings = [.. doubts.Union(estimate.Warnings)] };

    private (WorkspacePool<AudioEstimator> Pool, IReadOnlyList<string> Doubts) ForAudio(double rateHz, Interval? bandHz)
    {
        if (given is null)
            throw new CnmInputException(
                "Audio needs the microphones' positions. Give them as a CSV of x,y in metres (--array FILE). "
                    + "If the channels are I and Q, give --datatype iq."
            );

        (SensorArray microphones, double referenceHz) = given.ForAudio();
        var setup = new AudioSetup(microphones, referenceHz, rateHz, bandHz, options);
        var pool = new WorkspacePool<AudioEstimator>(() => new AudioEstimator(setup));
        using var lease = pool.Borrow();
        return (pool, given.DoubtsForAudio(lease.Value.Finder.BandHz, bandHz is not null, options.View, rateHz));
    }

    internal (DoaEstimator Estimator, Snapshots Scene, IReadOnlyList<string> Doubts) Prepare(Snapshots scene)
    {
        SceneOrigin origin = SceneOrigin.Of(scene) ?? kind.FirstOrigin;
        List<string> doubts = [.. origin.Warnings];
        if (needsAnalyticSignal)
        {
            scene = selector.AsNarrowband(scene);
            doubts.Add(AnalyticSignal.Warning);
        }

        if (uncutBandHz is { } band)
            (scene, origin) = selector.CutToBand(scene, origin, band);

        ArrayDescription? array = ArrayFor(origin);
        double? hertz = array is { IsInMetres: true } ? SteeringFrequency(scene, origin, array, doubts) : null;
        Steered steered = EstimatorAt(array, hertz);
        doubts.AddRange(steered.Doubts);
        return (steered.Estimator, scene, doubts);
    }

    private ArrayDescription? ArrayFor(SceneOrigin origin)
    {
        bool optionsHaveArray = options.Array is not null || options.Model is not null;
        return given ?? (optionsHaveArray ? null : origin.Array);
    }

    private double? SteeringFrequency(Snapshots scene, SceneOrigin origin, ArrayDescription array, List<string> doubts)
    {
        double? nominalHz = array.FrequencyHz ?? origin.TunedHz;
        if (Narrowband!.Method == DoaMethod.WidebandMle || Narrowband.Joint == JointParameter.Carrier)
            return nominalHz;

        var signal = SignalFrequency.Of(scene, origin, array.FrequencyHz);
        if (signal.Warning is not null)
            doubts.Add(signal.Warning);

        bool isBoundToModel = options.Model is not null || options.Method?.IsLearned() == true;
        if (!isBoundToModel)
            return signal.Hertz;

        if (signal.Hertz is { } signalHz && !SignalFrequency.AreClose(signalHz, nominalHz ?? signalHz))
            doubts.Add(
                "The signal lies well off the frequency that the model is for, so its angles are off. "
                    + "Tune to the signal, or use a method that has no model."
            );
        return nominalHz;
    }

    private Steered EstimatorAt(ArrayDescription? array, double? hertz)
    {
        var key = (array, array is { IsInMetres: true } ? hertz : null);
        if (estimators.TryGetValue(key, out Steered? kept))
            return kept;
        if (estimators.Count >= MaxKeptEstimators)
            estimators.Clear();

        SensorArray wavelengths = array?.InWavelengthsAt(hertz)
            ?? options.Array
            ?? options.Model?.Array
            ?? SensorArray.Linear(kind.Sensors);
        var estimator = new DoaEstimator(options with { Array = wavelengths });
        return estimators.GetOrAdd(key, new Steered(estimator, array?.Doubts(wavelengths, options.View) ?? []));
    }

    private sealed record CaptureKind(
        int Sensors,
        double? SampleRateHz,
        bool IsAudio,
        bool MayBeNarrowband,
        SceneOrigin FirstOrigin
    );

    /// <summary>An estimator for one frequency, and what speaks against the positions at that frequency.</summary>
    private sealed record Steered(DoaEstimator Estimator, IReadOnlyList<string> Doubts);
}

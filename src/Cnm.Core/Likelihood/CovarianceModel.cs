using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Likelihood.Effects;

namespace Cnm.Likelihood;

/// <summary>
/// The covariance R = Σ w·A·P·Aᴴ + Q that some parameters predict. The sum is over rays: one, or three where the
/// sources are spread. Each matrix of steering vectors has the column ray·D + source.
/// </summary>
internal sealed class CovarianceModel
{
    public const int MaxRays = 3;

    // The noise is somewhere between all of the power and the rounding of single precision.
    private const double LeastNoise = 1e-11;
    private const double LogNoiseSpread = 5;

    // A step of more than some two fifths of a beam can carry a source out of its own peak.
    private const double MaxStepInBeams = 0.4;
    private const double MaxStepRadians = 0.3;

    // Gauss-Hermite quadrature, which matches a Gaussian spread up to its fifth moment.
    private static readonly double[] RayOffsets = [0, -Math.Sqrt(3), Math.Sqrt(3)];
    private static readonly double[] RayAmplitudes = [Math.Sqrt(2 / 3.0), Math.Sqrt(1 / 6.0), Math.Sqrt(1 / 6.0)];

    private readonly IManifold manifold;
    private readonly SourceCovariance[] sourceCovariances;
    private readonly List<ResponseEffect> responseEffects = [];
    private readonly List<NoiseEffect> noiseEffects = [];
    private readonly List<SignalEffect> signalEffects = [];
    private ulong activeBits;

    public CovarianceModel(IManifold manifold, Expectations expectations, int sources)
    {
        this.manifold = manifold;
        Sensors = manifold.Array.Sensors;
        Sources = sources;

        var anglePrior = new ParameterPrior(
            0,
            double.DegreesToRadians(expectations.Field.WidthDeg) / Math.Sqrt(Math.Tau)
        )
        {
            IsFlat = true,
            MaxStep = MaxStepRadiansFor(manifold.Array.ApertureWavelengths),
        };
        var noisePrior = new ParameterPrior(0, LogNoiseSpread)
        {
            IsFlat = true,
            IsLogarithm = true,
            Min = Math.Log(LeastNoise),
        };
        Angles = Layout.Add(sources, anglePrior);
        LogNoise = Layout.Add(1, noisePrior);
        sourceCovariances =
        [
            .. Enum.GetValues<SourcePowers>().Select(form => new SourceCovariance(form, sources, Layout)),
        ];
        Effects = EffectCatalog.Create(new EffectContext(manifold.Array, sources, expectations, Layout));

        Elevations = Effects.OfType<Elevations>().Single();
        Factor = new ComplexMatrix(sources, sources + 1);
        Steering = new ComplexMatrix(Sensors, MaxRays * sources);
        Uncoupled = new ComplexMatrix(Sensors, MaxRays * sources);
        Waves = new ComplexMatrix(Sensors, (MaxRays * (sources + 1)) + Effects.Count(effect => effect is SignalEffect));
        Noise = new ComplexMatrix(Sensors, Sensors);
    }

    public IManifold Manifold => manifold;

    public int Sensors { get; }

    public int Sources { get; }

    public ParameterLayout Layout { get; } = new();

    /// <summary>The bearings, in radians.</summary>
    public ParameterGroup Angles { get; }

    public ParameterGroup LogNoise { get; }

    public Effect[] Effects { get; }

    /// <summary>The effect that is part of a source's direction, and so moves with its bearing.</summary>
    public Elevations Elevations { get; }

    /// <summary>The amplitude that an entry of one in F stands for.</summary>
    public double UnitAmplitude { get; set; }

    /// <summary>How many rays each source had in the last prediction.</summary>
    public int Rays { get; private set; }

    /// <summary>How many columns F had in the last prediction.</summary>
    public int Waveforms { get; private set; }

    /// <summary>F, with P = F·Fᴴ.</summary>
    public ComplexMatrix Factor { get; }

    /// <summary>A, times the unit amplitude and √w.</summary>
    public ComplexMatrix Steering { get; }

    /// <summary>The same before the sensors are coupled.</summary>
    public ComplexMatrix Uncoupled { get; }

    /// <summary>G, so that R = G·Gᴴ + Q: A·F in column ray·waveforms + waveform, then the effects' signals.</summary>
    public ComplexMatrix Waves { get; }

    public int WaveCount => (Rays * Waveforms) + signalEffects.Count;

    /// <summary>How many columns of A the last prediction used.</summary>
    public int Columns => Rays * Sources;

    /// <summary>Q.</summary>
    public ComplexMatrix Noise { get; }

    /// <summary>Whether Q is a multiple of the identity.</summary>
    public bool HasWhiteNoise => noiseEffects.Count == 0;

    public static double MaxStepRadiansFor(double apertureWavelengths) =>
        Math.Min(MaxStepInBeams / apertureWavelengths, MaxStepRadians);

    public static double OffsetOfRay(int ray) => RayOffsets[ray];

    public SourceCovariance CovarianceOf(SourcePowers form) => sourceCovariances[(int)form];

    public bool IsElevated(Hypothesis hypothesis) => hypothesis.HasAny(Elevations.Bit);

    public int WaveOf(SignalEffect effect) => (Rays * Waveforms) + signalEffects.IndexOf(effect);

    /// <summary>Computes A, F, G and Q. One source may be left silent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict(SceneParameters parameters, int silentSource = -1)
    {
        Activate(parameters.Hypothesis);
        Prepare(parameters);
        Rays = Sources > 0 && SpreadOf(parameters, 0) > 0 ? MaxRays : 1;
        for (int column = 0; column < Columns; column++)
        {
            Steer(parameters, column, Uncoupled[column]);
            Steering[column].Set(Uncoupled[column]);
            Couple(Steering[column]);
        }

        SourceCovariance powers = CovarianceOf(parameters.Hypothesis.Powers);
        powers.WriteFactor(parameters, Factor);
        Waveforms = powers.Waveforms;
        if (silentSource >= 0)
        {
            for (int waveform = 0; waveform < Waveforms; waveform++)
                Factor[silentSource, waveform] = 0;
        }

        WriteWaves(parameters);
        WriteNoise(parameters, Noise);
    }

    /// <summary>Tells the effects of the last prediction that their parameters have changed.</summary>
    public void Prepare(SceneParameters parameters)
    {
        foreach (ResponseEffect effect in responseEffects)
            effect.Prepare(parameters);
    }

    /// <summary>Where the ray of one column of A comes from. The first columns are the sources themselves.</summary>
    public SourcePoint PointOf(SceneParameters parameters, int column)
    {
        (int ray, int source) = Math.DivRem(column, Sources);
        var point = new SourcePoint(parameters.Values[Angles.First + source]);
        foreach (ResponseEffect effect in responseEffects)
            point = effect.Place(parameters, source, point);
        return ray == 0 ? point : point with { Angle = point.Angle + (RayOffsets[ray] * SpreadOf(parameters, source)) };
    }

    public double LeastStdDeg(SceneParameters parameters, int source)
    {
        double stdDeg = 0;
        foreach (ResponseEffect effect in responseEffects)
            stdDeg = double.Hypot(stdDeg, effect.LeastStdDeg(parameters, source));
        return stdDeg;
    }

    /// <summary>Writes one column of <see cref="Uncoupled"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Steer(SceneParameters parameters, int column, ComplexColumn response)
    {
        (int ray, int source) = Math.DivRem(column, Sources);
        SourcePoint point = PointOf(parameters, column);
        manifold.Steer(point, response);
        foreach (ResponseEffect effect in responseEffects)
            effect.Scale(parameters, source, point, response);
        response.Set(response, Rays == 1 ? UnitAmplitude : UnitAmplitude * RayAmplitudes[ray]);
    }

    public void Couple(ComplexColumn response)
    {
        foreach (ResponseEffect effect in responseEffects)
            effect.Couple(response);
    }

    public void WriteNoise(SceneParameters parameters, ComplexMatrix noise)
    {
        noise.SetIdentity(Math.Exp(parameters.Values[LogNoise.First]));
        foreach (NoiseEffect effect in noiseEffects)
            effect.Shape(parameters, noise);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteWaves(SceneParameters parameters)
    {
        for (int ray = 0; ray < Rays; ray++)
        {
            for (int waveform = 0; waveform < Waveforms; waveform++)
            {
                ComplexColumn wave = Waves[(ray * Waveforms) + waveform];
                wave.Clear();
                for (int d = 0; d < Sources; d++)
                    wave.Add(Steering[(ray * Sources) + d], Factor[d, waveform]);
            }
        }

        foreach (SignalEffect effect in signalEffects)
            effect.WriteWave(parameters, Waves[WaveOf(effect)]);
    }

    private double SpreadOf(SceneParameters parameters, int source)
    {
        double spread = 0;
        foreach (ResponseEffect effect in responseEffects)
            spread += effect.SpreadOf(parameters, source);
        return spread;
    }

    private void Activate(Hypothesis hypothesis)
    {
        if (hypothesis.EffectBits == activeBits)
            return;

        activeBits = hypothesis.EffectBits;
        responseEffects.Clear();
        noiseEffects.Clear();
        signalEffects.Clear();
        foreach (Effect effect in Effects)
        {
            if (!hypothesis.HasAny(effect.Bit))
                continue;
            if (effect is ResponseEffect onResponse)
                responseEffects.Add(onResponse);
            if (effect is NoiseEffect onNoise)
                noiseEffects.Add(onNoise);
            if (effect is SignalEffect signal)
                signalEffects.Add(signal);
        }
    }
}

using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Scenarios;

namespace Cnm.Simulation;

/// <summary>Everything about one scene but its waveforms. As a manifold it is the array's true response.</summary>
internal sealed class SceneTruth : IManifold
{
    private const int EchoesPerSource = 4;

    private readonly IManifold ideal;
    private readonly AngleRange field;
    private readonly ImperfectArray? imperfect;
    private readonly SourcePoint[] sources;
    private readonly Direction[] directions;
    private readonly Complex[] amplitudes;
    private readonly (Direction From, Complex Amplitude)[,] echoes;
    private readonly ComplexMatrix residuals;
    private readonly ComplexMatrix echoResponse;
    private DrawnConditions drawn;

    public SceneTruth(IManifold ideal, Conditions conditions)
    {
        conditions.Validate(ideal.Array);
        this.ideal = ideal;
        Conditions = conditions;
        field = conditions.FieldOfViewOn(Array);

        Spacing = new SensorSpacing(Array);
        imperfect = conditions.Imperfections.Max > 0 ? new ImperfectArray(ideal, Spacing) : null;
        Noise = new NoiseCorrelation(Spacing, Array.Sensors);
        Receivers = new Receivers(Array.Sensors);

        int maxSources = (int)conditions.Sources.Max;
        sources = new SourcePoint[maxSources];
        directions = new Direction[maxSources];
        amplitudes = new Complex[maxSources];
        echoes = new (Direction, Complex)[maxSources, EchoesPerSource];
        residuals = new ComplexMatrix(Array.Sensors, maxSources);
        echoResponse = new ComplexMatrix(Array.Sensors, 1);
    }

    public SensorArray Array => ideal.Array;

    /// <summary>What the scene was drawn from.</summary>
    public Conditions Conditions { get; }

    public ref readonly DrawnConditions Drawn => ref drawn;

    /// <summary>The sources by ascending angle.</summary>
    public ReadOnlySpan<SourcePoint> Sources => sources.AsSpan(0, SourceCount);

    /// <summary>Each source's root power, with the phase that its common part arrives in.</summary>
    public ReadOnlySpan<Complex> Amplitudes => amplitudes.AsSpan(0, SourceCount);

    /// <summary>The array with its imperfections, or null if it has none in this scene.</summary>
    public ImperfectArray? Imperfections => Severity > 0 ? imperfect : null;

    public SensorSpacing Spacing { get; }

    public NoiseCorrelation Noise { get; }

    public Receivers Receivers { get; }

    /// <summary>The power of the sources and the noise together, at one sensor of a faultless array.</summary>
    public double ChannelPower { get; private set; }

    public int SourceCount => drawn.Sources;

    public int Snapshots => drawn.Snapshots;

    public double NoiseColor => drawn.NoiseColor;

    public double Correlation => drawn.Correlation;

    public double Severity => drawn.Severity;

    public bool IsOfdm => Conditions.Carrier is not null;

    public void Draw(SceneStreams streams)
    {
        drawn = new DrawnConditions(Conditions, streams.Conditions);
        if (Conditions.Elevation is { } elevations)
            DrawOverSphere(elevations, streams.Angles);
        else
            DrawInPlane(streams.Angles);
        DrawSources(streams.Sources);
        Imperfections?.Draw(Severity, streams.Imperfections);
        if (drawn.ResidualError > 0)
            DrawResiduals(streams.Residuals);
        if (drawn.Echoes > 0)
            DrawEchoes(streams.Echoes, streams.EchoElevations);
        Noise.SetColor(NoiseColor);
        Receivers.Draw(drawn, streams, ChannelPower);
    }

    /// <summary>The response of the sensors and their receivers.</summary>
    public void Steer(SourcePoint source, ComplexColumn response)
    {
        SteerSensors(source, response);
        ApplyReceiverGains(response);
    }

    /// <summary>The response to source d if it were at a point: with its own residual error and its echoes.</summary>
    public void SteerSource(int d, SourcePoint point, ComplexColumn response)
    {
        SteerSensors(point, response);
        if (drawn.ResidualError > 0)
            response.Add(residuals[d], drawn.ResidualError);
        if (drawn.Echoes > 0)
            AddEchoes(d, point.Carrier, response);
        ApplyReceiverGains(response);
    }

    /// <summary>Turns what the sensors deliver into what the receivers record.</summary>
    public void ApplyReceiverGains(ComplexColumn response)
    {
        if (drawn.GainError == 0)
            return;

        for (int m = 0; m < Array.Sensors; m++)
            response[m] *= Receivers.Gains[m];
    }

    private void SteerSensors(SourcePoint source, ComplexColumn response) =>
        (Imperfections ?? ideal).Steer(source, response);

    private void AddEchoes(int d, double carrier, ComplexColumn response)
    {
        for (int echo = 0; echo < EchoesPerSource; echo++)
        {
            (Direction from, Complex amplitude) = echoes[d, echo];
            SteerSensors(SourcePoint.At(from, carrier), echoResponse[0]);
            response.Add(echoResponse[0], amplitude);
        }
    }

    // Sorted uniform draws on a field shortened by the gaps, with the gaps put back, are uniform over all allowed
    // scenes. Sources at an exact separation share one draw.
    private void DrawInPlane(RandomStream random)
    {
        Span<double> angles = stackalloc double[SourceCount];
        double sharedFraction = random.NextDouble();
        double separationFraction = random.NextDouble();
        double gapDeg = Conditions.SeparationDeg?.At(separationFraction) ?? Conditions.MinSeparationDeg;
        int gaps = field.IsFullCircle ? SourceCount : SourceCount - 1;
        double freeDeg = field.WidthDeg - (gapDeg * gaps);
        for (int d = 0; d < angles.Length; d++)
        {
            double fraction = Conditions.SeparationDeg is null ? random.NextDouble() : sharedFraction;
            angles[d] = freeDeg * fraction;
        }

        angles.Sort();
        double startDeg = field.IsFullCircle ? 360 * random.NextDouble() : field.MinDeg;
        for (int d = 0; d < angles.Length; d++)
            angles[d] = Bearing.WrapDeg(startDeg + angles[d] + (d * gapDeg));
        angles.Sort();
        for (int d = 0; d < angles.Length; d++)
            directions[d] = new Direction(angles[d]);
    }

    private void DrawOverSphere(Interval elevations, RandomStream random)
    {
        double separationFraction = random.NextDouble();
        double gapDeg = Conditions.SeparationDeg?.At(separationFraction) ?? Conditions.MinSeparationDeg;
        var placement = new SpherePlacement(field, elevations);
        placement.Draw(random, directions.AsSpan(0, SourceCount), gapDeg, Conditions.SeparationDeg is not null);
    }

    private void DrawSources(RandomStream random)
    {
        ChannelPower = 1;
        for (int d = 0; d < SourceCount; d++)
        {
            double rangeFraction = random.NextDouble();
            double carrierFraction = random.NextDouble();
            double level = random.NextSigned();
            double phase = Math.PI * random.NextSigned();

            double inverseRange = drawn.IsNear && Conditions.Range is { } ranges ? 1 / ranges.At(rangeFraction) : 0;
            double carrier = Conditions.Carrier is { } carriers ? Ofdm.Reach(carriers).At(carrierFraction) : 1;
            sources[d] = SourcePoint.At(directions[d], carrier) with { InverseRange = inverseRange };

            double amplitude = Math.Pow(10, (drawn.SnrDb + (level * drawn.PowerSpreadDb / 2)) / 20);
            amplitudes[d] = amplitude * (drawn.HasAnyPhase ? ComplexMath.Phasor(phase) : Complex.One);
            ChannelPower += amplitude * amplitude;
        }
    }

    private void DrawResiduals(RandomStream random)
    {
        for (int d = 0; d < SourceCount; d++)
        {
            for (int m = 0; m < Array.Sensors; m++)
                residuals[m, d] = random.NextComplexGaussian();
        }
    }

    private void DrawEchoes(RandomStream random, RandomStream heights)
    {
        // A measured response is known only where sources may lie.
        AngleRange view = ideal is NominalManifold ? Array.View : field;
        Interval band = Conditions.Elevation ?? 0;
        if (Conditions.Elevation is not null && ideal is NominalManifold)
            band = new Interval(-90, 90);

        double rms = drawn.Echoes / Math.Sqrt(EchoesPerSource);
        for (int d = 0; d < SourceCount; d++)
        {
            for (int echo = 0; echo < EchoesPerSource; echo++)
            {
                double angleDeg = view.MinDeg + (view.WidthDeg * random.NextDouble());
                Complex amplitude = rms * random.NextComplexGaussian();
                double elevationDeg = SpherePlacement.ElevationAt(band, heights.NextDouble());
                echoes[d, echo] = (new Direction(angleDeg, elevationDeg), amplitude);
            }
        }
    }
}

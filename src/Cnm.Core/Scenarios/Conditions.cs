using System.Text.Json.Serialization;
using Cnm.Geometry;
using Cnm.Scenarios;

namespace Cnm;

/// <summary>What simulated scenes are like. The defaults are the paper's, and all conditions combine freely.</summary>
public sealed record Conditions
{
    private const double ScanMarginDeg = 5;
    private const double DefaultHalfViewDeg = 60;
    private const double RoundingDeg = 1e-6;

    /// <summary>Each source's power over the noise power of one sensor.</summary>
    public Interval SnrDb { get; init; } = 10;

    /// <summary>The number of snapshots, T.</summary>
    public Interval Snapshots { get; init; } = 200;

    /// <summary>The number of sources, D.</summary>
    public Interval Sources { get; init; } = 3;

    /// <summary>The c of the noise covariance c^d, for sensors d times the smallest spacing apart.</summary>
    public Interval NoiseColor { get; init; }

    /// <summary>The correlation of every pair of sources.</summary>
    public Interval Correlation { get; init; }

    /// <summary>The severity ρ of gain, phase, position and coupling errors, drawn anew for each scene.</summary>
    public Interval Imperfections { get; init; }

    /// <summary>The width of the band around <see cref="SnrDb"/> from which each source draws its power.</summary>
    public Interval PowerSpreadDb { get; init; }

    /// <summary>The relative random error of each source's steering vector: what a calibration leaves over.</summary>
    public Interval ResidualError { get; init; }

    /// <summary>The exact distance between neighbouring sources, or null for independent angles.</summary>
    public Interval? SeparationDeg { get; init; }

    /// <summary>Each source's range in half-wavelengths, or null for the far field.</summary>
    public Interval? Range { get; init; }

    /// <summary>
    /// Each OFDM source's carrier as f/fc, or null for narrowband sources. Sources fall within ±0.05 of a fixed value.
    /// </summary>
    public Interval? Carrier { get; init; }

    /// <summary>Where sources lie. Null means ±60° about a line's broadside, and all round any other array.</summary>
    public AngleRange? FieldOfView { get; init; }

    /// <summary>
    /// The elevations in degrees between which sources lie, evenly over the sphere's area, or null for the x-y plane.
    /// With it, separations are angles on the sphere.
    /// </summary>
    public Interval? Elevation { get; init; }

    /// <summary>The least distance between independent angles.</summary>
    public double MinSeparationDeg { get; init; } = 2;

    /// <summary>
    /// Whether scenes are a mixture, as a model for real captures needs: each impairment is present in only some of
    /// them, the number of snapshots is uniform in its logarithm, and correlated sources may arrive with any phase.
    /// </summary>
    public bool Mixed { get; init; }

    // Those below are left out of JSON at zero. Sweeps store their results under a hash of that JSON, which a condition
    // that is not in use must not change.

    /// <summary>The RMS error of each receiver's complex gain, which acts on its noise too. 0.15 is 15%.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Interval GainError { get; init; }

    /// <summary>The width of the band around 0 dB from which each sensor draws its noise power.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Interval NoiseSpreadDb { get; init; }

    /// <summary>The standard deviation of the bearings from which a scattered source's power arrives.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Interval AngularSpreadDeg { get; init; }

    /// <summary>
    /// The RMS amplitude of all of a source's echoes together, over that of its direct path. They are coherent with it,
    /// come from anywhere in the array's view, and are not among the scene's angles.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Interval Echoes { get; init; }

    /// <summary>The RMS of each channel's constant offset, over the RMS of the sources and the noise.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Interval DcOffset { get; init; }

    /// <summary>The share of snapshots whose noise is 20 dB above the power of the sources and the noise.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Interval Impulses { get; init; }

    /// <summary>The names by which plans and the command line set conditions.</summary>
    internal static IReadOnlyList<string> Names { get; } = [.. ConditionSetting.All.Select(setting => setting.Name)];

    /// <summary>A value, if the condition of that name can have it on any array.</summary>
    internal static Interval Checked(string name, Interval value)
    {
        ConditionSetting.Named(name).Check(value);
        return value;
    }

    internal Conditions With(string name, Interval value) => ConditionSetting.Named(name).Set(this, value);

    internal Interval? Get(string name) => ConditionSetting.Named(name).Get(this);

    internal AngleRange FieldOfViewOn(SensorArray array)
    {
        if (FieldOfView is { } given)
            return given;
        return array.IsLinear
            ? new AngleRange(array.BroadsideDeg - DefaultHalfViewDeg, array.BroadsideDeg + DefaultHalfViewDeg)
            : AngleRange.FullCircle;
    }

    /// <summary>The same with sources at all elevations that the array can tell apart, unless it has its own.</summary>
    internal Conditions OverSphere(SensorArray array) =>
        this with
        {
            Elevation = Elevation ?? new Interval(array.IsFlat ? 0 : -90, 90),
        };

    /// <summary>The field of view and a margin, so that a source at its edge still makes an interior peak.</summary>
    internal AngleRange ScanView(SensorArray array)
    {
        AngleRange field = FieldOfViewOn(array);
        var widened = new AngleRange(field.MinDeg - ScanMarginDeg, field.MaxDeg + ScanMarginDeg);
        if (widened.IsFullCircle)
            return AngleRange.FullCircle;
        if (!array.IsLinear)
            return widened;

        double broadsideDeg = field.CenterDeg + ToNearerBroadsideDeg(array, field);
        return new AngleRange(Math.Max(widened.MinDeg, broadsideDeg - 90), Math.Min(widened.MaxDeg, broadsideDeg + 90));
    }

    /// <summary>The axis that holds all the sources, or null if they have no such range or carrier.</summary>
    internal JointAxis? AxisOf(JointParameter parameter)
    {
        if (parameter == JointParameter.Carrier && Carrier is { } carrier)
            return new JointAxis(parameter, Ofdm.Reach(carrier));
        if (parameter != JointParameter.Range || Range is not { } range)
            return null;

        bool reachesFarField = range.IsFixed || Mixed;
        return new JointAxis(parameter, new Interval(reachesFarField ? 0 : 1 / range.Max, 1 / range.Min));
    }

    /// <exception cref="CnmInputException">Scenes of this kind cannot be simulated on the array.</exception>
    internal void Validate(SensorArray array)
    {
        foreach (ConditionSetting setting in ConditionSetting.All)
        {
            if (setting.Get(this) is { } value)
                setting.Check(value);
        }

        AngleRange field = FieldOfViewOn(array).Validated();

        // More sources than sensors are only for lines whose coarray can resolve them.
        if (Sources.Max >= array.Sensors)
            CheckSources(array, Coarray.MaxSources(array));
        if (Snapshots.Max * array.Sensors > Limits.SamplesPerScene)
        {
            throw new CnmInputException(
                $"{Snapshots.Max} snapshots of {array.Sensors} sensors are more than a scene may hold. Use fewer."
            );
        }

        CheckSourcesFit(array, field);
    }

    /// <exception cref="CnmInputException">Scenes may have more sources than that.</exception>
    internal void CheckSources(SensorArray array, int resolvable)
    {
        if (Sources.Max > resolvable)
        {
            throw new CnmInputException(
                $"{Sources.Max} sources need more than {array.Sensors} sensors. Use at most {resolvable} sources."
            );
        }
    }

    /// <summary>The turn from the middle of a field to the broadside that faces it, in front or behind.</summary>
    private static double ToNearerBroadsideDeg(SensorArray array, AngleRange field) =>
        Bearing.WrapDeg(2 * (array.BroadsideDeg - field.CenterDeg)) / 2;

    private void CheckSourcesFit(SensorArray array, AngleRange field)
    {
        double reachDeg = Math.Abs(ToNearerBroadsideDeg(array, field)) + (field.WidthDeg / 2);
        if (array.IsLinear && reachDeg > 90 + RoundingDeg)
        {
            throw new CnmInputException(
                $"A linear array cannot tell front from back, but the field of view {field} holds both. "
                    + $"Keep it within {array.View}."
            );
        }

        double gapDeg = SeparationDeg?.Max ?? MinSeparationDeg;
        if (!(MinSeparationDeg >= 0 && HasRoom(field, gapDeg)))
        {
            string band = Elevation is null ? "" : $" at elevation {Elevation}";
            throw new CnmInputException(
                $"{Sources.Max} sources {gapDeg}° apart do not fit into the field of view {field}{band}. "
                    + "Use fewer, or a smaller separation."
            );
        }
    }

    private bool HasRoom(AngleRange field, double gapDeg)
    {
        if (Elevation is { } band)
            return new SpherePlacement(field, band).HasRoomFor((int)Sources.Max, gapDeg, SeparationDeg is not null);

        double gaps = field.IsFullCircle ? Sources.Max : Sources.Max - 1;
        return gapDeg * gaps <= field.WidthDeg;
    }
}

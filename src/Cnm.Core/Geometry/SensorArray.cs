using Cnm.Geometry;

namespace Cnm;

/// <summary>The nominal geometry of an array, in wavelengths.</summary>
public sealed class SensorArray : IEquatable<SensorArray>
{
    /// <summary>Positions that differ by less than this are the same.</summary>
    internal const double ToleranceWavelengths = 1e-4;

    internal const double DefaultSpacingWavelengths = 0.5;

    private const double FarthestWavelengths = 1e4;

    // Rounding makes the broadside of a line along an axis exactly 0° or 90°.
    private const int BroadsideDecimals = 6;

    private readonly SensorPosition[] positions;
    private readonly string spec;

    private SensorArray(SensorPosition[] positions, string spec)
    {
        if (!positions.All(p => Math.Abs(p.X) + Math.Abs(p.Y) + Math.Abs(p.Z) <= FarthestWavelengths))
        {
            throw new CnmInputException(
                "A sensor is not within 10,000 wavelengths of the origin. Check the positions, their unit and the "
                    + "frequency."
            );
        }

        this.positions = positions;
        this.spec = spec;
        (SensorPosition from, SensorPosition to) = FarthestPair(positions);
        ApertureWavelengths = PlaneDistance(from, to);
        if (ApertureWavelengths < ToleranceWavelengths)
        {
            throw new CnmInputException(
                "All sensors stand at one point of the x-y plane. Check the positions and the frequency."
            );
        }

        double alongX = (to.X - from.X) / ApertureWavelengths;
        double alongY = (to.Y - from.Y) / ApertureWavelengths;
        double offAxis = positions.Max(p => Math.Abs(((p.X - from.X) * alongY) - ((p.Y - from.Y) * alongX)));
        IsLinear = offAxis < ToleranceWavelengths;
        BroadsideDeg = IsLinear ? BroadsideOf(alongX, alongY) : 0;
        UniformSpacing = UniformSpacingOf(positions, BroadsideDeg);
    }

    /// <summary>The number of sensors.</summary>
    public int Sensors => positions.Length;

    /// <summary>The sensors' positions, in the order of a capture's rows.</summary>
    public IReadOnlyList<SensorPosition> Positions => positions.AsReadOnly();

    /// <summary>Whether the sensors lie on one line, so that the array cannot tell front from back.</summary>
    public bool IsLinear { get; }

    /// <summary>The bearings that the geometry can tell apart: ±90° about broadside on a line, otherwise all.</summary>
    public AngleRange View => IsLinear ? new AngleRange(BroadsideDeg - 90, BroadsideDeg + 90) : AngleRange.FullCircle;

    internal double ApertureWavelengths { get; }

    internal double BeamwidthDeg => double.RadiansToDegrees(Math.Min(1 / ApertureWavelengths, 1));

    internal double BroadsideDeg { get; }

    internal ArrayShape Shape => field ??= new ArrayShape(positions);

    /// <summary>Whether the sensors span a plane or a volume, in three dimensions.</summary>
    internal bool TellsElevation => !Shape.IsLine;

    /// <summary>Whether the sensors span a plane at one height, and so report its +z side.</summary>
    internal bool IsFlat => Shape.Front == SpaceVector.Up;

    /// <summary>A direction as the array reports it: its mirror image, if it lies behind a plane of sensors.</summary>
    internal Direction Reported(Direction direction) => Sky.Of(this, AngleRange.FullCircle).Fold(direction);

    /// <summary>
    /// For a uniform line, the d of a_m ∝ exp(−j2π m d sin(θ − broadside)). It is negative if the order is reversed.
    /// </summary>
    internal double? UniformSpacing { get; }

    /// <summary>A uniform linear array with sensor m at x = −m·spacing.</summary>
    public static SensorArray Linear(int sensors, double spacingWavelengths = DefaultSpacingWavelengths)
    {
        string spec = $"ula:{sensors}{SpacingSuffix(spacingWavelengths)}";
        return Generate(sensors, spacingWavelengths, spec, Place);

        SensorPosition Place(int m) => new(-m * spacingWavelengths, 0);
    }

    /// <summary>A uniform circular array with sensor m at bearing 360°·m/M.</summary>
    public static SensorArray Circular(int sensors, double radiusWavelengths)
    {
        string spec = FormattableString.Invariant($"uca:{sensors}:{radiusWavelengths}");
        return Generate(sensors, radiusWavelengths, spec, Place);

        SensorPosition Place(int m)
        {
            double halfTurns = 2.0 * m / sensors;
            double x = radiusWavelengths * double.SinPi(halfTurns);
            double y = radiusWavelengths * double.CosPi(halfTurns);
            return new SensorPosition(x, y);
        }
    }

    /// <summary>A grid in the x-y plane, row after row: sensor r·columns + c is at (−c, −r)·spacing.</summary>
    public static SensorArray Rectangular(int columns, int rows, double spacingWavelengths = DefaultSpacingWavelengths)
    {
        int sensors = int.CreateSaturating((long)Math.Max(columns, 0) * Math.Max(rows, 0));
        string spec = $"ura:{columns}x{rows}{SpacingSuffix(spacingWavelengths)}";
        return Generate(sensors, spacingWavelengths, spec, Place);

        SensorPosition Place(int m) => new(-(m % columns) * spacingWavelengths, -(m / columns) * spacingWavelengths);
    }

    /// <summary>An array of any shape.</summary>
    public static SensorArray FromPositions(IEnumerable<SensorPosition> wavelengths)
    {
        SensorPosition[] positions = [.. wavelengths];
        CheckCount(positions.Length);
        IEnumerable<string> triples = positions.Select(p => FormattableString.Invariant($"{p.X},{p.Y},{p.Z}"));
        return new SensorArray(positions, "xyz:" + string.Join(';', triples));
    }

    /// <summary>
    /// Reads <c>ula:8</c>, <c>ula:8:0.52</c>, <c>uca:8:0.485</c>, <c>ura:4x4[:0.5]</c> or <c>xyz:x,y[,z];…</c>.
    /// </summary>
    /// <exception cref="CnmInputException">The text describes no usable array.</exception>
    public static SensorArray Parse(string spec) => new ArraySpec(spec).Read();

    /// <summary>Whether both arrays have their sensors at the same places, within 10⁻⁴ wavelengths.</summary>
    public bool Equals(SensorArray? other) =>
        other?.Sensors == Sensors && positions.Zip(other.positions).All(pair => Coincide(pair.First, pair.Second));

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as SensorArray);

    /// <inheritdoc/>
    public override int GetHashCode() => Sensors;

    /// <summary>The array as <see cref="Parse"/> reads it.</summary>
    public override string ToString() => spec;

    /// <summary>The distance between two sensors as seen from above.</summary>
    internal static double PlaneDistance(SensorPosition p, SensorPosition q) => double.Hypot(p.X - q.X, p.Y - q.Y);

    private static bool Coincide(SensorPosition p, SensorPosition q) =>
        PlaneDistance(p, q) + Math.Abs(p.Z - q.Z) < ToleranceWavelengths;

    private static (SensorPosition From, SensorPosition To) FarthestPair(SensorPosition[] positions) =>
        positions
            .SelectMany(_ => positions, (from, to) => (From: from, To: to))
            .MaxBy(pair => PlaneDistance(pair.From, pair.To));

    /// <summary>Of a line's two normals, the one within ±90°.</summary>
    private static double BroadsideOf(double alongX, double alongY)
    {
        double normalDeg = double.RadiansToDegrees(Math.Atan2(-alongY, alongX));

        // Adding zero turns −0 into 0.
        return Math.Round(Bearing.WrapDeg(2 * normalDeg) / 2, BroadsideDecimals) + 0.0;
    }

    private static double? UniformSpacingOf(SensorPosition[] positions, double broadsideDeg)
    {
        SensorPosition first = positions[0];
        double stepX = (positions[^1].X - first.X) / (positions.Length - 1);
        double stepY = (positions[^1].Y - first.Y) / (positions.Length - 1);
        for (int m = 0; m < positions.Length; m++)
        {
            var even = new SensorPosition(first.X + (m * stepX), first.Y + (m * stepY));
            if (PlaneDistance(positions[m], even) >= ToleranceWavelengths)
                return null;
        }

        (double sin, double cos) = Math.SinCos(double.DegreesToRadians(broadsideDeg));
        return (stepY * sin) - (stepX * cos);
    }

    private static SensorArray Generate(int sensors, double size, string spec, Func<int, SensorPosition> place)
    {
        CheckCount(sensors);
        if (!(size > 0))
            throw new CnmInputException($"The array {spec} needs a spacing or radius above zero, in wavelengths.");
        return new SensorArray([.. Enumerable.Range(0, sensors).Select(place)], spec);
    }

    private static void CheckCount(int sensors)
    {
        if (sensors is < 2 or > Limits.Sensors)
            throw new CnmInputException($"An array needs 2 to {Limits.Sensors} sensors, but this one has {sensors}.");
    }

    private static string SpacingSuffix(double spacing) =>
        spacing == DefaultSpacingWavelengths ? "" : FormattableString.Invariant($":{spacing}");
}

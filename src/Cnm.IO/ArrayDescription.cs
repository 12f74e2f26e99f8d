namespace Cnm.IO;

/// <summary>An array as a user gives it: a shape in wavelengths, or a file of positions in metres.</summary>
public sealed record ArrayDescription
{
    private SensorArray? shape;

    /// <summary>The carrier that turns metres into wavelengths.</summary>
    public double? FrequencyHz { get; init; }

    /// <summary>The waves' speed. By default that of light, or of sound in air for audio.</summary>
    public double? SpeedMetresPerSecond { get; init; }

    /// <summary>Reads what <see cref="SensorArray.Parse"/> does.</summary>
    public static ArrayDescription Parse(string specOrPath) => new() { shape = SensorArray.Parse(specOrPath) };

    /// <summary>The array in wavelengths.</summary>
    public SensorArray InWavelengths() => shape!;
}

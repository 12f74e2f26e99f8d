namespace Cnm.Audio;

/// <summary>How to estimate from a recording of sound.</summary>
/// <param name="Array">The microphones, in wavelengths at <paramref name="ReferenceHz"/>.</param>
/// <param name="ReferenceHz">The frequency that stands for carrier 1.</param>
/// <param name="SampleRateHz">The recording's rate.</param>
/// <param name="ChosenBandHz">The frequencies to use, if the user chose them.</param>
/// <param name="Options">The method, the view, and whether elevation is reported.</param>
internal sealed record AudioSetup(
    SensorArray Array,
    double ReferenceHz,
    double SampleRateHz,
    Interval? ChosenBandHz,
    EstimatorOptions Options
)
{
    // Below this lie hum and rumble, and a small array has no resolution.
    private const double LowestDefaultHz = 300;

    // Converters' filters begin to cut here.
    private const double UsableShareOfRate = 0.45;

    public DoaMethod Method => Options.Method ?? DoaMethod.Onsets;

    public AngleRange View => Options.View?.Validated() ?? Array.View;

    /// <summary>Where the widest gap between neighbouring microphones is half a wavelength.</summary>
    public double AliasHz => ReferenceHz / (2 * Array.Positions.Max(GapToNearest));

    /// <summary>
    /// The chosen band, or else from 300 Hz up to where the array aliases or to some higher frequency.
    /// </summary>
    public Interval BandHz(double reachHz = 0)
    {
        double usableHz = UsableShareOfRate * SampleRateHz;
        double unaliasedHz = Math.Min(AliasHz, usableHz);
        double highestHz = Math.Max(unaliasedHz, Math.Min(reachHz, usableHz));
        Interval band = ChosenBandHz ?? new Interval(Math.Min(LowestDefaultHz, unaliasedHz / 4), highestHz);
        if (band.Min >= 0 && band.Min < band.Max && band.Max <= SampleRateHz / 2)
            return band;

        throw new CnmInputException(
            $"The band {band} Hz does not lie within 0:{SampleRateHz / 2} Hz, half the sample rate. "
                + "Put the lower edge first."
        );
    }

    public AudioSetup Keeping(IEnumerable<int> channels) =>
        this with
        {
            Array = SensorArray.FromPositions(channels.Select(m => Array.Positions[m])),
        };

    private double GapToNearest(SensorPosition microphone) =>
        Array.Positions.Select(other => SensorArray.PlaneDistance(microphone, other)).Where(gap => gap > 0).Min();
}

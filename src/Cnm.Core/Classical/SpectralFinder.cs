namespace Cnm.Classical;

/// <summary>The peaks of a spectrum on a manifold. On a learned manifold this is the paper's CNM-MUSIC or CNM-MVDR.</summary>
internal sealed class SpectralFinder(IScan scan, int sensors, SpectrumForm spectrum) : IDirectionFinder, ISpectrumSource
{
    /// <summary>Above this J, a steering vector lies more in the noise subspace than in the signal's.</summary>
    public const double WeakPeak = 0.5;

    private readonly QuadraticForm form = new(sensors);
    private readonly double[] values = new double[scan.Grid.PaddedCount];

    public DoaWarnings Find(Observation scene, Span<FoundSource> found)
    {
        DoaWarnings warnings = Peaks.Pick(scan.Grid, Evaluate(scene, found.Length), found, out double shallowest);
        return form.Constant == 1 && shallowest > WeakPeak ? warnings | DoaWarnings.UnsupportedAngle : warnings;
    }

    public void Spectrum(Observation scene, int sources, Span<double> decibels) => Spectra.ToDecibels(Evaluate(scene, sources), decibels);

    /// <summary>J on the grid, until the next call.</summary>
    public ReadOnlySpan<double> Evaluate(Observation scene, int sources)
    {
        scan.Condition(scene, sources);
        spectrum(scene.Statistics.Eigen, sources, form);
        scan.Evaluate(form, values);
        return values;
    }
}

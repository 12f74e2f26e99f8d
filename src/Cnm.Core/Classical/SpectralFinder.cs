using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Classical;

/// <summary>The peaks of a spectrum. On a learned manifold this is the paper's CNM-MUSIC or CNM-MVDR.</summary>
internal sealed class SpectralFinder(IScan scan, int sensors, SpectrumForm spectrum) : IDirectionFinder, ISpectrumSource
{
    /// <summary>Above this J, a steering vector lies more in the noise subspace than in the signal's.</summary>
    public const double WeakPeak = 0.5;

    private readonly IConditionalScan? conditional = scan as IConditionalScan;
    private readonly QuadraticForm form = new(sensors);
    private readonly double[] values = new double[scan.Grid.PaddedCount];

    public DoaWarnings Find(Observation scene, Span<FoundSource> found)
    {
        scan.EvaluateForPeaks(FormOf(scene, found.Length), values);
        DoaWarnings warnings = Peaks.Pick(scan.Grid, values, found, out double shallowest);

        return IsWeakPeak(form, shallowest) ? warnings | DoaWarnings.UnsupportedAngle : warnings;
    }

    /// <summary>Only MUSIC's J, which is one less a share, has a scale to judge a peak by.</summary>
    public static bool IsWeakPeak(QuadraticForm form, double depth) => form.Constant == 1 && depth > WeakPeak;

    public void Spectrum(Observation scene, int sources, Span<double> decibels)
    {
        scan.Evaluate(FormOf(scene, sources), values);
        Spectra.ToDecibels(values, decibels);
    }

    private QuadraticForm FormOf(Observation scene, int sources)
    {
        conditional?.Condition(scene, sources);
        spectrum(scene.Statistics.Eigen, sources, form);
        return form;
    }
}

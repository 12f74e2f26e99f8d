using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Classical;

/// <summary>A method that has a spectrum over bearing and elevation.</summary>
internal interface ISkySpectrumSource
{
    /// <summary>Writes the spectrum at some directions, in decibels below the highest of them.</summary>
    void SkySpectrum(Observation scene, int sources, ReadOnlySpan<SourcePoint> points, Span<double> decibels);
}

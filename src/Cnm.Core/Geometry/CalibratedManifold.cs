using Cnm.Kernels;

namespace Cnm.Geometry;

/// <summary>A measured array: a response that was fitted to captures, in the plane or over the sphere.</summary>
internal abstract class CalibratedManifold(SensorArray array) : IManifold
{
    /// <summary>Keeps gains that are all zero from giving NaN.</summary>
    protected const double TinyPower = 1e-200;

    public SensorArray Array => array;

    /// <summary>
    /// The response, with the nominal one's norm: how loud a source is says nothing about where it is.
    /// </summary>
    public abstract void Steer(SourcePoint source, ComplexColumn response);

    /// <summary>Each sensor's response over its nominal one, up to a common factor.</summary>
    public abstract void Gains(Direction direction, ComplexColumn gains);
}

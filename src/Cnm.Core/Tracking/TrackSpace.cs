using Cnm.Geometry;

namespace Cnm.Tracking;

/// <summary>What a tracker needs to know of the array and its scan.</summary>
/// <param name="BeamwidthDeg">The scale of every distance between sources.</param>
/// <param name="Reach">The bearings that a source can have.</param>
/// <param name="HasElevation">Whether elevations are followed too.</param>
internal sealed record TrackSpace(double BeamwidthDeg, ScanGrid Reach, bool HasElevation)
{
    public static TrackSpace Of(DoaEstimator estimator) =>
        new TrackSpace(estimator.Array.BeamwidthDeg, estimator.Setup.Reach, estimator.Setup.ReportsElevation);
}

using Cnm.Geometry;

namespace Cnm.Tracking;

/// <summary>
/// Global nearest neighbour association: the pairing of sources with detections that is most probable as a whole.
/// </summary>
internal static class Association
{
    // A detection that a source's prediction makes less probable than this, per degree of each angle, is another's.
    // A new source that comes once in a thousand windows, anywhere on the circle, has about this density.
    private const double LeastLogDensity = -13;

    // However vague a prediction has become, a source is not looked for further off than this share of a beam, or on
    // an array with a narrow beam than a fast source moves in a window.
    private const double GateBeams = 0.5;
    private const double LeastGateDeg = 8;

    /// <summary>For each source its detection, or null.</summary>
    public static Detection?[] Pair(List<FollowedSource> sources, List<Detection> detections, TrackSpace space)
    {
        // The matrix is made square with gains of zero, which stand for no pairing.
        int size = Math.Max(sources.Count, detections.Count);
        var gains = new double[size, size];
        double largest = 0;
        for (int s = 0; s < sources.Count; s++)
        {
            for (int d = 0; d < detections.Count; d++)
            {
                gains[d, s] = Gain(sources[s], detections[d], space);
                largest = Math.Max(largest, gains[d, s]);
            }
        }

        var partners = new int[size];
        Assignment.PairOptimally(new LostGains(gains, largest), partners);

        var paired = new Detection?[sources.Count];
        for (int s = 0; s < sources.Count; s++)
            paired[s] = gains[partners[s], s] > 0 ? detections[partners[s]] : null;
        return paired;
    }

    // The log odds of a pairing against the detection's being a new source, or zero where they are against it.
    private static double Gain(FollowedSource source, Detection detection, TrackSpace space)
    {
        if (detection.ApartDeg(source.Direction) > Math.Max(GateBeams * space.BeamwidthDeg, LeastGateDeg))
            return 0;

        int angles = space.HasElevation ? 2 : 1;
        return Math.Max(source.LogDensity(detection) - (angles * LeastLogDensity), 0);
    }

    private readonly struct LostGains(double[,] gains, double largest) : IPairCosts
    {
        public double Of(int estimate, int reference) => largest - gains[estimate, reference];
    }
}

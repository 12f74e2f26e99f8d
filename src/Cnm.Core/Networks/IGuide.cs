using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Networks;

/// <summary>Says roughly where the sources are, and how surely. A field's anchors stand there.</summary>
internal interface IGuide
{
    bool Covers(int sources);

    void Guide(Observation scene, Span<FoundSource> found);
}

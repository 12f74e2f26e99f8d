using Cnm.IO.Selection;

namespace Cnm.IO.Streaming;

/// <summary>
/// Where a stream's signals lie in its band, which positions in metres need. Measuring that costs more than a window's
/// estimate, so where it can hardly move a bearing, one measurement serves until it is forgotten.
/// </summary>
internal sealed class RecentOccupancy
{
    // In a band this narrow, a signal that hops from the centre to an edge moves a bearing of 45° by 0.3°.
    private const double NarrowShareOfCarrier = 0.01;

    private Occupancy? recent;

    public void Forget() => recent = null;

    /// <summary>Adds it to what is known of a window.</summary>
    public void AttachTo(Snapshots window)
    {
        if (SceneOrigin.Of(window) is not { Signal: null, BasebandRateHz: { } rateHz, TunedHz: { } tunedHz } origin)
            return;
        if (rateHz > NarrowShareOfCarrier * tunedHz)
            return;

        recent ??= Occupancy.Measure(window, rateHz);
        (origin with { Signal = recent }).AttachTo(window);
    }
}

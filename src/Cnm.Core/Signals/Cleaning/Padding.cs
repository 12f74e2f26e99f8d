using Cnm.Kernels;

namespace Cnm.Signals.Cleaning;

/// <summary>
/// Leaves out snapshots that are zero on every sensor. They are padding or lost packets, and no data.
/// </summary>
internal sealed class Padding(int sensors)
{
    private readonly SampleBuffer kept = new(sensors);
    private bool[] isData = [];

    /// <summary>How many snapshots the last scene lost.</summary>
    public int Removed { get; private set; }

    public Observation Apply(Observation scene)
    {
        Removed = 0;
        int next = NextPadding(scene, from: 0);
        if (next < 0)
            return scene;

        if (isData.Length < scene.Length)
            isData = new bool[scene.Length];
        Span<bool> marks = isData.AsSpan(0, scene.Length);
        marks.Fill(true);
        for (; next >= 0; next = NextPadding(scene, next + 1))
        {
            marks[next] = false;
            Removed++;
        }

        kept.Select(scene.Samples, marks, wanted: true);
        kept.TryObserve(scene.Length - Removed, out Observation data);
        return data;
    }

    // Only where the first sensor is zero need the others be looked at.
    private int NextPadding(Observation scene, int from)
    {
        int length = scene.Length;
        while (true)
        {
            int skipped = ComplexRows.IndexOfZero(scene.Samples[from..length]);
            if (skipped < 0)
                return -1;

            int t = from + skipped;
            int zeros = 1;
            while (zeros < sensors && scene.Samples[(zeros * length) + t].IsZero())
                zeros++;
            if (zeros == sensors)
                return t;
            from = t + 1;
        }
    }
}

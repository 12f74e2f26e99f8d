namespace Cnm.Signals.Cleaning;

/// <summary>
/// Room for a changed copy of a scene, with its statistics. It grows to the longest scene and is reused.
/// </summary>
internal sealed class SampleBuffer(int sensors)
{
    private Complex32[] samples = [];
    private int length;

    private SceneStatistics Statistics => field ??= new SceneStatistics(sensors);

    public Span<Complex32> Samples => samples.AsSpan(0, sensors * length);

    public void Resize(int snapshots)
    {
        length = snapshots;
        if (samples.Length < sensors * snapshots)
            samples = new Complex32[sensors * snapshots];
    }

    public Span<Complex32> Row(int sensor) => samples.AsSpan(sensor * length, length);

    /// <summary>
    /// Takes the snapshots whose mark is the wanted one. The marks repeat if there are fewer of them.
    /// </summary>
    public void Select(ReadOnlySpan<Complex32> from, ReadOnlySpan<bool> marks, bool wanted)
    {
        int count = from.Length / sensors;
        Resize(marks.Count(wanted) * (count / marks.Length));
        int next = 0;
        for (int start = 0; start < from.Length; start += marks.Length)
        {
            foreach (Range run in new Runs(marks, wanted))
            {
                ReadOnlySpan<Complex32> taken = from.Slice(start, marks.Length)[run];
                taken.CopyTo(samples.AsSpan(next));
                next += taken.Length;
            }
        }
    }

    /// <summary>Summarises the samples as so many independent snapshots, unless they are all zero.</summary>
    public bool TryObserve(int snapshots, out Observation scene) =>
        Statistics.TryObserve(Samples, Math.Max(snapshots, 1), out scene);
}

namespace Cnm.Signals.Cleaning;

/// <summary>The unbroken stretches of one value among some marks, for a <c>foreach</c>.</summary>
internal ref struct Runs(ReadOnlySpan<bool> marks, bool wanted)
{
    private readonly ReadOnlySpan<bool> marks = marks;

    public Range Current { get; private set; }

    public readonly Runs GetEnumerator() => this;

    public bool MoveNext()
    {
        int gap = marks[Current.End..].IndexOf(wanted);
        if (gap < 0)
            return false;

        int start = Current.End.Value + gap;
        int length = marks[start..].IndexOf(!wanted);
        Current = start..(length < 0 ? marks.Length : start + length);
        return true;
    }
}

namespace Cnm.Geometry;

/// <summary>The deepest of the distinct minima that it is offered, in order.</summary>
internal ref struct MinimaList(Span<Direction> directions, Span<double> depths, double sameDeg)
{
    private readonly Span<Direction> directions = directions;
    private readonly Span<double> depths = depths;

    public int Count { get; private set; }

    /// <summary>What another minimum must lie below to be kept.</summary>
    public readonly double DepthToBeat => Count < depths.Length ? double.PositiveInfinity : depths[Count - 1];

    public void Offer((Direction Direction, double Depth) minimum)
    {
        if (!(minimum.Depth < DepthToBeat))
            return;

        foreach (Direction known in directions[..Count])
        {
            if (known.AngleToDeg(minimum.Direction) < sameDeg)
                return;
        }

        Count = Math.Min(Count + 1, depths.Length);
        int at = Count - 1;
        for (; at > 0 && depths[at - 1] > minimum.Depth; at--)
        {
            directions[at] = directions[at - 1];
            depths[at] = depths[at - 1];
        }

        directions[at] = minimum.Direction;
        depths[at] = minimum.Depth;
    }
}

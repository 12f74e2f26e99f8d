namespace Cnm.Geometry;

/// <summary>Lays out the points of a <see cref="SphereGrid"/>, and says which are neighbours.</summary>
internal sealed class Rings
{
    private const int Unseen = -1;

    private readonly AngleRange bearings;
    private readonly List<Direction> directions = [];
    private readonly List<SortedSet<int>> neighbours = [];

    public Rings(Sky sky, double stepDeg)
    {
        bearings = sky.Bearings;
        int gaps = (int)Math.Ceiling((sky.ElevationsDeg.Max - sky.ElevationsDeg.Min) / stepDeg);
        int[] below = [];
        for (int level = 0; level <= gaps; level++)
        {
            double elevationDeg = Math.Min(sky.ElevationsDeg.At(level / Math.Max(gaps, 1.0)), sky.ElevationsDeg.Max);
            int[] ring = AddRing(sky, elevationDeg, stepDeg);
            LinkAlong(ring);
            LinkAcross(ring, below);
            LinkAcross(below, ring);
            below = ring;
        }

        Directions = [.. directions];
        Neighbours = [.. neighbours.Select(indices => indices.ToArray())];
    }

    public Direction[] Directions { get; }

    public int[][] Neighbours { get; }

    // Returns the index of each of the ring's places. Those behind a flat array have none.
    private int[] AddRing(Sky sky, double elevationDeg, double stepDeg)
    {
        double lengthDeg = bearings.WidthDeg * double.CosPi(elevationDeg / 180);
        int gaps = (int)Math.Ceiling(lengthDeg / stepDeg);
        var ring = new int[Math.Max(bearings.IsFullCircle ? gaps : gaps + 1, 1)];
        for (int place = 0; place < ring.Length; place++)
        {
            double bearingDeg = gaps == 0 ? bearings.CenterDeg : bearings.MinDeg + (bearings.WidthDeg * place / gaps);
            var direction = new Direction(bearingDeg, elevationDeg);
            if (!sky.IsInFront(direction))
            {
                ring[place] = Unseen;
                continue;
            }

            ring[place] = directions.Count;
            directions.Add(direction);
            neighbours.Add([]);
        }

        return ring;
    }

    private void LinkAlong(int[] ring)
    {
        for (int place = 0; place < GapsOf(ring); place++)
            Link(ring[place], ring[(place + 1) % ring.Length]);
    }

    // Links each point of a ring to the points on either side of it in the next ring.
    private void LinkAcross(int[] ring, int[] next)
    {
        if (next.Length == 0)
            return;

        for (int place = 0; place < ring.Length; place++)
        {
            int before = place * GapsOf(next) / Math.Max(GapsOf(ring), 1);
            int after = bearings.IsFullCircle ? (before + 1) % next.Length : Math.Min(before + 1, next.Length - 1);
            Link(ring[place], next[before]);
            Link(ring[place], next[after]);
        }
    }

    private int GapsOf(int[] ring) => bearings.IsFullCircle ? ring.Length : ring.Length - 1;

    private void Link(int first, int second)
    {
        if (first == Unseen || second == Unseen || first == second)
            return;

        neighbours[first].Add(second);
        neighbours[second].Add(first);
    }
}

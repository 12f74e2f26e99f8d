using Cnm.Geometry;

namespace Cnm.Likelihood.Search;

/// <summary>
/// The classical starts in the plane and on the sphere. The searches of all source counts share them.
/// </summary>
internal sealed class Proposals(IManifold manifold, Expectations expectations, ScanGrid reach)
{
    // A start need not be finer than this.
    private const int Coarsening = 2;
    private const int PairPointsPerBeam = 8;

    public ClassicalProposals InPlane => field ??= CreateInPlane();

    public ClassicalProposals OnSphere => field ??= CreateOnSphere();

    public RangeProposals WithRanges => field ??= new RangeProposals(manifold, expectations, reach);

    private ClassicalProposals CreateInPlane()
    {
        double beams = reach.View.WidthDeg / manifold.Array.BeamwidthDeg;
        var coarsest = new ScanGrid(reach.View, (int)Math.Ceiling(PairPointsPerBeam * beams) + 1);
        return new ClassicalProposals(manifold, reach, reach.Coarsened(Coarsening), coarsest);
    }

    private ClassicalProposals CreateOnSphere()
    {
        SphereGrid coarse = expectations.Sphere!.CoarsestFor(manifold.Array);
        return new ClassicalProposals(manifold, coarse, coarse, coarse);
    }
}

using System.Runtime.InteropServices;
using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Signals;

namespace Cnm.Likelihood.Search;

/// <summary>
/// What the moves of a search work with: one scene, its fits so far, and the two ways to make another.
/// </summary>
internal sealed class SceneFitter
{
    /// <summary>A fit whose log evidence cannot come this close to the best has too little weight to finish.</summary>
    public const double Negligible = 3.5;

    // Proposals this close lead to the same fit: a small share of a beam, or more where the best fit is itself vaguer.
    private const double SameStartBeams = 1 / 32.0;
    private const double SameStartStds = 2;
    private const double MostSameStartBeams = 1 / 8.0;

    // A scene with no noise at all gets this much, since no model can explain rounding errors.
    private const double NoiseFloor = 1e-10;

    private readonly StartingValues startingValues;
    private readonly List<Hypothesis> triedHypotheses = [];
    private readonly List<FoundSource> triedStarts = [];
    private readonly List<SceneFit> refitted = [];
    private readonly SceneParameters foreseen;
    private readonly FoundSource[] sphereStart;
    private bool hasSphereStart;

    public SceneFitter(IManifold manifold, Expectations expectations, ScanGrid reach, Proposals proposals, int sources)
    {
        Proposals = proposals;
        sphereStart = new FoundSource[sources];
        Reach = reach;
        BeamwidthDeg = manifold.Array.BeamwidthDeg;
        Model = new CovarianceModel(manifold, expectations, sources);
        Space = new HypothesisSpace(Model, expectations);
        Scoring = new FisherScoring(Model, Space, reach);
        foreseen = new SceneParameters(Model.Layout);
        Pool = new FitPool(Model, BeamwidthDeg);
        FirstStart = new FoundSource[sources];
        Covariance = new ComplexMatrix(Model.Sensors, Model.Sensors);
        startingValues = new StartingValues(Model, Scoring, ProposalsFor(Space.Expected).PlaneWaves);
    }

    public ScanGrid Reach { get; }

    public double BeamwidthDeg { get; }

    public Proposals Proposals { get; }

    public CovarianceModel Model { get; }

    public HypothesisSpace Space { get; }

    public FisherScoring Scoring { get; }

    public FitPool Pool { get; }

    public SceneStatistics Scene { get; private set; } = null!;

    /// <summary>The scene's covariance as it is fitted.</summary>
    public ComplexMatrix Covariance { get; }

    /// <summary>How many independent snapshots the scene counts as. Tempering lowers it.</summary>
    public double Snapshots { get; private set; }

    public bool IsTempered => Snapshots < Scene.Snapshots;

    /// <summary>The network's proposal, or else that of alternating projection.</summary>
    public FoundSource[] FirstStart { get; }

    public bool IsGuided { get; private set; }

    /// <summary>Where plain sources of another count explain the scene, the log evidence to reach.</summary>
    public double? PlainRival { get; private set; }

    /// <summary>How many fits this scene has had, those that were given up included.</summary>
    public int Attempts { get; private set; }

    public void Begin(SceneStatistics scene, bool isGuided, double? plainRival)
    {
        Scene = scene;
        Covariance.Set(scene.Covariance);
        for (int m = 0; m < scene.Sensors; m++)
            Covariance[m, m] += NoiseFloor;
        Snapshots = scene.Snapshots;
        IsGuided = isGuided;
        PlainRival = plainRival;
        Attempts = 0;
        hasSphereStart = false;
        Pool.Clear();
        triedHypotheses.Clear();
        triedStarts.Clear();
        startingValues.Observe(scene);
    }

    /// <summary>The classical starts that suit a hypothesis.</summary>
    public ClassicalProposals ProposalsFor(Hypothesis hypothesis) =>
        Model.IsElevated(hypothesis) ? Proposals.OnSphere : Proposals.InPlane;

    /// <summary>The first start, or its like on the sphere for a hypothesis that has left the plane since.</summary>
    public FoundSource[] FirstStartFor(Hypothesis hypothesis)
    {
        if (!Space.MayLeavePlane || !Model.IsElevated(hypothesis))
            return FirstStart;

        if (!hasSphereStart)
            Proposals.OnSphere.PlaneWaves.Start(Scene, sphereStart);
        hasSphereStart = true;
        return sphereStart;
    }

    /// <summary>Fits a hypothesis from proposed sources, unless it has been fitted from there before.</summary>
    public void FitFromProposal(Hypothesis hypothesis, ReadOnlySpan<FoundSource> proposed)
    {
        if (!Space.IsFeasible(hypothesis, Scene.Snapshots) || WasTried(hypothesis, proposed))
            return;

        triedHypotheses.Add(hypothesis);
        triedStarts.AddRange(proposed);
        SceneFit fit = Pool.Borrow();
        startingValues.FromProposal(Scene, hypothesis, proposed, fit.Parameters);
        Fit(fit, StartKind.Proposed);
    }

    /// <summary>The same twice, since a fit's effects may only have made up for a source in the wrong place.</summary>
    public void FitWithAndWithoutEffects(Hypothesis hypothesis, ReadOnlySpan<FoundSource> proposed)
    {
        FitFromProposal(Space.PlainOf(hypothesis), proposed);
        FitFromProposal(hypothesis, proposed);
    }

    /// <summary>Fits a hypothesis from where another fit ended, and returns its log evidence.</summary>
    public double FitFromParent(Hypothesis hypothesis, SceneParameters parent, StartKind start)
    {
        if (!Space.IsFeasible(hypothesis, Scene.Snapshots))
            return double.NegativeInfinity;

        SceneFit fit = Pool.Borrow();
        startingValues.FromFit(Scene, parent, hypothesis, fit.Parameters);
        return Fit(fit, start);
    }

    /// <summary>What a hypothesis promises from where a fit that fails ended, or null if it cannot be fitted.</summary>
    public Forecast? Foresee(Hypothesis hypothesis, SceneParameters parent, double parentExcess)
    {
        if (!Space.IsFeasible(hypothesis, Scene.Snapshots))
            return null;

        startingValues.FromFit(Scene, parent, hypothesis, foreseen);
        return Scoring.Foresee(Covariance, Snapshots, foreseen, parentExcess);
    }

    /// <summary>Puts one source of a start and another to either side of the first, by a share of a beam.</summary>
    public void Split(Span<FoundSource> start, int host, int moved, double beams)
    {
        FoundSource whole = start[host];
        start[moved] = whole.MovedTo(Beside(whole.Direction, beams * BeamwidthDeg));
        start[host] = whole.MovedTo(Beside(whole.Direction, -beams * BeamwidthDeg));
    }

    /// <summary>Lets the scene count as fewer snapshots, and makes every fit again.</summary>
    public void Temper(double snapshots)
    {
        Snapshots = snapshots;
        Pool.MoveTo(refitted);
        foreach (SceneFit fit in refitted)
            Fit(fit, StartKind.Close);
    }

    // On the sphere the way leads along a diagonal, from which a fit can turn the pair to lie level or upright.
    private Direction Beside(Direction direction, double arcDeg)
    {
        if (direction.ElevationDeg == 0 || Space.Expectations.Sphere is not { } sphere)
            return new Direction(Reach.Clamp(direction.BearingDeg + arcDeg));

        double eachWayDeg = arcDeg / Math.Sqrt(2);
        return sphere.Clamp(new TangentPlane(direction).DirectionAt(eachWayDeg, eachWayDeg));
    }

    private double Fit(SceneFit fit, StartKind start)
    {
        Attempts++;

        // The first fit is always finished, since the moves begin from it.
        double leading = Pool.Best is null
            ? Pool.BestEvidence
            : Math.Max(Pool.BestEvidence, PlainRival ?? double.MinValue);
        double evidenceToBeat = leading - Negligible - Space.LogHandicap(fit.Hypothesis);
        SceneFit? twin = start == StartKind.Proposed && Pool.Best?.Hypothesis == fit.Hypothesis ? Pool.Best : null;
        Scoring.Fit(Covariance, Snapshots, fit, start, evidenceToBeat, twin);
        Pool.Offer(fit);
        return fit.LogEvidence;
    }

    private bool WasTried(Hypothesis hypothesis, ReadOnlySpan<FoundSource> proposed)
    {
        ReadOnlySpan<FoundSource> starts = CollectionsMarshal.AsSpan(triedStarts);
        for (int i = 0; i < triedHypotheses.Count; i++)
        {
            if (
                triedHypotheses[i] == hypothesis
                && AreClose(starts.Slice(i * proposed.Length, proposed.Length), proposed)
            )
                return true;
        }

        foreach (SceneFit fit in Pool.Fits)
        {
            if (fit.Hypothesis == hypothesis && AreClose(fit.Sources, proposed))
                return true;
        }

        return false;
    }

    private double SameStartDeg()
    {
        double stdDeg = 0;
        if (Pool.Best is { Explains: true } best)
        {
            foreach (FoundSource source in best.Sources)
                stdDeg = Math.Max(stdDeg, source.SidewaysStdDeg);
        }

        return Math.Clamp(SameStartStds * stdDeg, SameStartBeams * BeamwidthDeg, MostSameStartBeams * BeamwidthDeg);
    }

    private bool AreClose(ReadOnlySpan<FoundSource> first, ReadOnlySpan<FoundSource> second)
    {
        Span<FoundSource> paired = stackalloc FoundSource[first.Length];
        first.CopyTo(paired);
        FoundSource.Align(paired, second);
        double sameDeg = SameStartDeg();
        for (int d = 0; d < paired.Length; d++)
        {
            if (paired[d].Direction.AngleToDeg(second[d].Direction) > sameDeg)
                return false;
        }

        return true;
    }
}

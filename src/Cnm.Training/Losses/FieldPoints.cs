using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Networks;

namespace Cnm.Training.Losses;

/// <summary>
/// The points at which a batch evaluates the field. Each scene has its candidates, then its sources, and for an
/// anchored field the points of its <see cref="Ridges"/>. The last source fills the places that a scene has to spare.
/// </summary>
internal sealed class FieldPoints
{
    private const int Scenes = IBatch.PaperScenes;

    private readonly IManifold manifold;
    private readonly FieldCoordinates coordinates;
    private readonly Anchors anchors;
    private readonly GuideLayout layout;
    private readonly ICandidateSampler sampler;
    private readonly SphereGuide? sphereGuide;
    private readonly int perScene;

    // A valley at an anchor can stand beside the source's own. Only along a line does the ripples' loss forbid that.
    private readonly bool hasValleysAtAnchors;

    private readonly SourcePoint[] points;
    private readonly int[] sourceCounts = new int[Scenes];
    private readonly BatchArray features;
    private readonly BatchArray anchorFeatures;
    private readonly BatchArray steering;

    public FieldPoints(TrainingData data)
    {
        manifold = data.Manifold;
        coordinates = new FieldCoordinates(data.Info);
        anchors = new Anchors(data.Info);
        layout = new GuideLayout(data.Info);
        bool isOverSphere = data.Info.IsOverSphere;
        sampler = isOverSphere ? new SphereSampler(data.Info) : new CandidateSampler(data.Info, data.Field);

        bool isAnchored = data.Field == FieldKind.Anchored;
        sphereGuide = isAnchored && isOverSphere ? new SphereGuide(manifold, data.Info) : null;
        hasValleysAtAnchors = isAnchored && data.Info.ScansOneAngle;
        Sources = (int)data.Info.Training.Sources.Max;
        Ridges = new Ridges(data.Info, first: Candidates + Sources, valleys: isAnchored ? Sources : 0);
        perScene = Candidates + Sources + Ridges.Points;
        points = new SourcePoint[Scenes * perScene];
        features = new BatchArray(perScene, coordinates.Features);
        anchorFeatures = new BatchArray(isAnchored ? perScene : 0, anchors.Features);
        steering = new BatchArray(perScene, 2 * manifold.Array.Sensors);
        LogDensities = new BatchArray(Candidates);
        Responses = new ComplexMatrix(manifold.Array.Sensors, perScene);
    }

    public int Candidates => sampler.Count;

    /// <summary>The places for sources.</summary>
    public int Sources { get; }

    public Ridges Ridges { get; }

    /// <summary>How densely each candidate's neighbourhood was sampled.</summary>
    public BatchArray LogDensities { get; }

    /// <summary>a₀ at the candidates and the sources of the scene that was set last.</summary>
    public ComplexMatrix Responses { get; }

    public Span<SourcePoint> Of(int scene) => points.AsSpan(scene * perScene, perScene);

    public void Set(int index, TrainingScene scene)
    {
        Span<SourcePoint> own = Of(index);
        Span<SourcePoint> sources = own.Slice(Candidates, Sources);
        sourceCounts[index] = scene.Sources.Length;

        // A pinned model sees every source at r = ∞ and f = 1.
        JointParameter joint = coordinates.Axis?.Parameter ?? JointParameter.None;
        for (int d = 0; d < Sources; d++)
        {
            SourcePoint source = scene.Sources[Math.Min(d, scene.Sources.Length - 1)];
            var far = new SourcePoint(source.Angle) { Elevation = source.Elevation };
            sources[d] = far.WithJointValue(joint, source.JointValue(joint));
        }

        RandomStream random = scene.Random;
        sampler.Draw(sources[..scene.Sources.Length], ref random, own, LogDensities.Of(index));
        Describe(index, from: 0, to: Candidates + Sources);
        if (!hasValleysAtAnchors)
            Ridges.PlaceBetween(index, sources[..scene.Sources.Length], own);
        if (sphereGuide is null)
            return;

        Span<FoundSource> guided = stackalloc FoundSource[scene.Sources.Length];
        sphereGuide.Guide(scene.Observation, guided);
        Anchor(index, guided);
    }

    /// <summary>
    /// Completes the points of an anchored field in the plane. No gradient reaches the guide through its anchors, so
    /// the code that predicts can make them.
    /// </summary>
    /// <param name="guide">The outputs of the guide's head.</param>
    public void SetAnchors(Tensor guide)
    {
        float[] outputs = guide.narrow(0, 0, Scenes).ToArray();
        Span<FoundSource> buffer = stackalloc FoundSource[Sources];
        for (int scene = 0; scene < Scenes; scene++)
        {
            Span<FoundSource> guided = buffer[..sourceCounts[scene]];
            layout.Read(outputs.AsSpan(scene * layout.Length, layout.Length), guided);
            if (hasValleysAtAnchors)
                Ridges.PlaceBetweenAnchors(scene, guided, Of(scene));
            Anchor(scene, guided);
        }
    }

    public Tensor Features() => features.ToTensor();

    public Tensor AnchorFeatures() => anchorFeatures.ToTensor();

    /// <summary>a₀ at every point: its real parts, then its imaginary parts.</summary>
    public Tensor Steering() => steering.ToTensor();

    private void Anchor(int scene, ReadOnlySpan<FoundSource> guided)
    {
        Describe(scene, from: Candidates + Sources, to: perScene);
        anchors.Write(Of(scene), guided, anchorFeatures.Of(scene));
    }

    private void Describe(int scene, int from, int to)
    {
        Span<SourcePoint> own = Of(scene);
        for (int i = from; i < to; i++)
        {
            coordinates.Write(own[i], features.Row(scene, i));
            manifold.Steer(own[i], Responses[i]);
            steering.SetRow(scene, i, Responses[i]);
        }
    }
}

using Cnm.Networks;
using Cnm.Signals;
using static TorchSharp.torch.nn.functional;

namespace Cnm.Training.Losses;

/// <summary>
/// The paper's loss, equation (6): a null at each source, and the divergence of the spectrum from its target. An
/// anchored field is also asked for one valley at each source, for the same of MVDR, and for the true vectors.
/// </summary>
internal sealed class FieldLoss
{
    // Keeps a perfect null from giving an infinite loss.
    private const double NullFloor = 1e-7;

    // The weights of the added terms, beside the divergence's one. MVDR's and the true vectors' are as small as still
    // serves, since each costs MUSIC a little.
    private const double RidgeWeight = 4;
    private const double RippleWeight = 3;
    private const double MvdrRidgeWeight = 1;
    private const double MvdrRippleWeight = 1;
    private const double MvdrShapeWeight = 0.05;
    private const double TrueVectorWeight = 1;

    // Array errors move a vector a fifth as far as a range or a carrier does. Where they are all that is to be
    // corrected, the true vectors need that much more weight to be heard beside the ridges and the ripples.
    private const double TrueVectorWeightForArrayErrors = 5;

    // The signal's eigenvalues bound the depth of MVDR's minima, so it is 1/J² that is shaped like the target.
    private const double MvdrExponent = 2;

    private readonly Recipe recipe;
    private readonly FieldKind field;
    private readonly int sensors;
    private readonly double trueVectorWeight;
    private readonly TargetSpectrum targetSpectrum;
    private readonly TrueVectorLoss trueVectors;
    private readonly RippleLoss? ripples;
    private readonly BatchArray targets;
    private readonly BatchArray sourceShares;

    public FieldLoss(TrainingData data)
    {
        recipe = data.Info.Recipe;
        field = data.Field;
        sensors = data.Info.Array.Sensors;
        trueVectorWeight = HasOnlyArrayErrors(data.Info.Training) ? TrueVectorWeightForArrayErrors : TrueVectorWeight;
        Points = new FieldPoints(data);
        Subspaces = new Subspaces(sensors, field);
        targetSpectrum = new TargetSpectrum(data.Info, field, Points.Candidates);
        trueVectors = new TrueVectorLoss(sensors, Points.Sources);
        if (field == FieldKind.Anchored && data.Info.ScansOneAngle)
            ripples = new RippleLoss(data.Info, Points.Candidates);
        targets = new BatchArray(Points.Candidates);
        sourceShares = new BatchArray(Points.Sources);
    }

    public FieldPoints Points { get; }

    public Subspaces Subspaces { get; }

    public void Set(int index, TrainingScene scene)
    {
        int sources = scene.Sources.Length;
        SceneStatistics statistics = scene.Observation.Statistics;
        Points.Set(index, scene);
        Subspaces.Set(index, statistics.Eigen, sources);
        targetSpectrum.Write(
            Points.Of(index)[..(Points.Candidates + sources)],
            Points.Responses,
            Points.LogDensities.Of(index),
            statistics.Snapshots,
            targets.Of(index)
        );

        Span<float> shares = sourceShares.Of(index);
        shares.Clear();
        shares[..sources].Fill(1f / sources);
        if (field == FieldKind.Anchored)
            trueVectors.Set(index, scene);
        ripples?.Set(index, Points.Of(index), scene.Sources);
    }

    /// <param name="weights">The network.</param>
    /// <param name="latent">Each scene's z, on the unit sphere.</param>
    /// <param name="guide">The guide's outputs, which an anchored field in the plane needs.</param>
    public Tensor Of(Parameters weights, Tensor latent, Tensor? guide)
    {
        (Tensor vectors, Tensor? gains) = Correct(weights, latent, guide);
        Tensor sum = gains is null ? PapersLoss(Subspaces.Music(vectors)) : AnchoredLoss(vectors, gains);
        return sum.Times(1.0 / IBatch.PaperScenes);
    }

    /// <summary>a₀ ⊙ (1 + Δ) at every point, and the gains of the gate if there is one.</summary>
    public (Tensor Vectors, Tensor? Gains) Correct(Parameters weights, Tensor latent, Tensor? guide)
    {
        if (field == FieldKind.Anchored && guide is not null)
            Points.SetAnchors(guide);

        Tensor[] outputs = Outputs(weights, latent).split(sensors, -1);
        Tensor[] ideal = Points.Steering().chunk(2, -1);
        Tensor factorReal = outputs[0].Plus(1);
        Tensor factorImaginary = outputs[1];
        Tensor real = (ideal[0] * factorReal) - (ideal[1] * factorImaginary);
        Tensor imaginary = (ideal[1] * factorReal).PlusProduct(ideal[0], factorImaginary);
        Tensor vectors = torch.cat([real, imaginary], -1);
        if (field == FieldKind.Plain)
            return (vectors, null);

        Tensor logGains = outputs[2].Times(1 / NoiseGate.Bound).tanh().Times(NoiseGate.Bound);
        return (vectors, logGains.exp());
    }

    private static bool HasOnlyArrayErrors(Conditions training) =>
        training is { Imperfections.Max: > 0, Range: null, Carrier: null };

    // FieldNetwork in libtorch.
    private Tensor Outputs(Parameters weights, Tensor latent)
    {
        bool isFast = recipe == Recipe.Fast;
        Tensor z = (isFast ? latent.Times(Math.Sqrt(Architecture.Latent)) : latent).unsqueeze(1);
        Tensor point =
            field == FieldKind.Anchored
                ? weights.SumOfDense("field.point", Points.Features(), "field.anchor", Points.AnchorFeatures())
                : weights.Dense("field.point", Points.Features());
        Tensor shift = weights.Dense("field.shift", z);
        Tensor first = isFast ? shift.PlusProduct(point, weights.Dense("field.scale", z).Plus(1)) : point.Plus(shift);
        Tensor hidden = silu(weights.Dense("field.hidden", silu(first)));
        return weights.Dense("field.out", hidden);
    }

    private Tensor PapersLoss(Tensor music)
    {
        Tensor shaping = Divergence(AtCandidates(music).Plus(NullFloor).log());
        Tensor nulling = (AtSources(music) * sourceShares.ToTensor()).sum();
        return nulling.Plus(shaping);
    }

    private Tensor AnchoredLoss(Tensor vectors, Tensor gains)
    {
        (Tensor music, Tensor mvdr) = Subspaces.GatedSpectra(vectors, gains);
        Tensor logMusic = music.Plus(NullFloor).log();
        Tensor logMvdr = mvdr.log().Times(MvdrExponent);
        Tensor corrected = Subspaces.Gate(AtSources(vectors), AtSources(gains));

        Tensor loss = PapersLoss(music);
        loss = loss.Plus(Divergence(AtCandidates(logMvdr)).Times(MvdrShapeWeight));
        loss = loss.Plus(trueVectors.Of(corrected).Times(trueVectorWeight));
        if (ripples is not null)
        {
            loss = loss.Plus(ripples.Of(AtCandidates(logMusic)).Times(RippleWeight));
            loss = loss.Plus(ripples.Of(AtCandidates(logMvdr)).Times(MvdrRippleWeight));
        }

        if (Points.Ridges.Pairs > 0)
        {
            loss = loss.Plus(Points.Ridges.Loss(logMusic).Times(RidgeWeight));
            loss = loss.Plus(Points.Ridges.Loss(logMvdr).Times(MvdrRidgeWeight));
        }

        return loss;
    }

    // The mean of the sources' divergences differs from this cross-entropy with their mean target by a constant.
    private Tensor Divergence(Tensor logNulls)
    {
        Tensor logSpectrum = log_softmax(-logNulls - Points.LogDensities.ToTensor(), 1);
        return -(targets.ToTensor() * logSpectrum).sum();
    }

    private Tensor AtCandidates(Tensor atPoints) => atPoints.narrow(1, 0, Points.Candidates);

    private Tensor AtSources(Tensor atPoints) => atPoints.narrow(1, Points.Candidates, Points.Sources);
}

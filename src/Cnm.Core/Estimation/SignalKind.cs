using Cnm.Likelihood;
using Cnm.Likelihood.Wideband;

namespace Cnm.Estimation;

/// <summary>All that depends on whether the sources share one carrier, or each has its own.</summary>
internal abstract class SignalKind
{
    public static SignalKind Narrowband { get; } = new OneCarrier();

    public static SignalKind Wideband { get; } = new OwnCarriers();

    /// <summary>Whether the covariance says all, so that a scene can be cleaned and its sources counted.</summary>
    public abstract bool IsToldByCovariance { get; }

    /// <summary>The method that takes a network's place when a channel has to be left out.</summary>
    public abstract DoaMethod WithoutNetwork { get; }

    public abstract ISceneLikelihood CreateLikelihood(EstimatorSetup setup, Conditions expected);

    private sealed class OneCarrier : SignalKind
    {
        public override bool IsToldByCovariance => true;

        public override DoaMethod WithoutNetwork => DoaMethod.Likelihood;

        public override ISceneLikelihood CreateLikelihood(EstimatorSetup setup, Conditions expected) =>
            new NarrowbandLikelihood(setup.Manifold, setup.Expecting(expected), setup.Reach);
    }

    private sealed class OwnCarriers : SignalKind
    {
        public override bool IsToldByCovariance => false;

        public override DoaMethod WithoutNetwork => DoaMethod.WidebandMle;

        public override ISceneLikelihood CreateLikelihood(EstimatorSetup setup, Conditions expected)
        {
            ModelInfo model = setup.Model!.Info;
            bool proposesCarriers = model.Recipe == Recipe.Fast || model.Joint != JointParameter.None;
            return new OfdmFitter(setup.Manifold, setup.Reach, proposesCarriers);
        }
    }
}

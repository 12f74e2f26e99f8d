using Cnm.Geometry;
using Cnm.Likelihood;

namespace Cnm.Estimation;

/// <summary>Options with every default filled in, and checked.</summary>
/// <param name="Method">The method.</param>
/// <param name="Manifold">What a classical method scans, or a model corrects.</param>
/// <param name="Model">The model, if there is one.</param>
/// <param name="Grid">The scan.</param>
/// <param name="Reach">Where the likelihood may put a source.</param>
internal sealed record EstimatorSetup(
    DoaMethod Method,
    IManifold Manifold,
    CnmModel? Model,
    ScanGrid Grid,
    ScanGrid Reach
)
{
    private const string DefaultModel = "general";

    // The likelihood takes seconds for a scene of more sensors than this.
    private const int MaxSensorsForLikelihood = 256;

    public SensorArray Array => Manifold.Array;

    /// <summary>Whether estimates say how they came about.</summary>
    public bool Explains { get; init; }

    /// <summary>Whether estimates give each source's elevation.</summary>
    public bool ReportsElevation { get; init; }

    /// <summary>
    /// The scan of bearing and elevation. It is there wherever elevation can be told, since bearings must allow for it.
    /// </summary>
    public SphereGrid? Sphere { get; init; }

    /// <summary>Every direction from which a source may come.</summary>
    public DirectionGrid Everywhere => (DirectionGrid?)Sphere ?? Reach;

    /// <summary>The most sources that the method can find on this array.</summary>
    public int MaxSources { get; } =
        Method == DoaMethod.CoarrayMusic ? Coarray.Of(Manifold.Array)!.Line.Sensors - 1 : Manifold.Array.Sensors - 1;

    public JointParameter Joint =>
        Method switch
        {
            DoaMethod.RangeMusic => JointParameter.Range,
            DoaMethod.CarrierMusic => JointParameter.Carrier,
            _ => Method.IsCnm() ? Model!.Info.Joint : JointParameter.None,
        };

    public SignalKind Signals =>
        Method is DoaMethod.WidebandMle or DoaMethod.CarrierMusic
        || (Method.IsLearned() && Model!.Info.Training.Carrier is not null)
            ? SignalKind.Wideband
            : SignalKind.Narrowband;

    /// <summary>Whether the method reads the order of the snapshots, which a covariance has lost.</summary>
    public bool NeedsTime =>
        Method is DoaMethod.WidebandMle or DoaMethod.DaMusic
        || (Method.IsCnm() && (Model!.Info.Recipe == Recipe.Paper || !Signals.IsToldByCovariance));

    /// <summary>
    /// Whether the method sees each scene after its cleaning. The baselines stay as they were published.
    /// </summary>
    public bool Cleans => Method.FitsLikelihood() && Signals.IsToldByCovariance;

    /// <summary>
    /// Where sources are expected: the reach, without the margin that a model's scan has round its field.
    /// </summary>
    public ScanGrid Field =>
        Model is not null && Reach.View == Model.Info.ScanView ? ScanGrid.For(Array, Model.Info.FieldOfView) : Reach;

    /// <summary>What a real capture on this manifold may hold, whatever a model was trained on.</summary>
    public Conditions AnyCapture
    {
        get
        {
            Conditions any = Expectations.AnyCapture(Reach.View);
            return Manifold is CalibratedManifold
                ? any with
                {
                    ResidualError = Model!.Info.Training.ResidualError,
                    Imperfections = 0,
                }
                : any;
        }
    }

    public static EstimatorSetup From(EstimatorOptions options)
    {
        SensorArray array = options.Array
            ?? options.Model?.Array
            ?? throw new CnmInputException("An estimator needs an array or a model. Set one of them in its options.");
        if (options.Method is { } asked && !Enum.IsDefined(asked))
        {
            string methods = string.Join(", ", Names.All<DoaMethod>());
            throw new CnmInputException($"There is no method {asked}. Use one of: {methods}.");
        }

        CnmModel? model = options.Model ?? ShippedModelFor(array, options.Method);
        DoaMethod withoutModel = array.Sensors <= MaxSensorsForLikelihood ? DoaMethod.Likelihood : DoaMethod.Mle;
        DoaMethod method = options.Method ?? model?.Info.DefaultMethod ?? withoutModel;
        if (method.Obstacle(array, model?.Info, options.Elevation) is { } obstacle)
            throw new CnmInputException(obstacle);
        if (options.Calibrated && (model?.BaseManifold is not CalibratedManifold || method.NeedsNominalArray()))
        {
            throw new CnmInputException(
                "A calibrated scan needs a model that was fitted to captures, and a method that scans: "
                    + "music, mvdr, bartlett, mle or likelihood."
            );
        }

        IManifold manifold =
            method.IsLearned() || options.Calibrated ? model!.BaseManifold : new NominalManifold(array);
        AngleRange view = options.View?.Validated() ?? model?.Info.ScanView ?? array.View;

        // The likelihood can go beyond all that a network has seen, but a fitted array is known only where it was
        // measured.
        bool reachesFurther =
            method == DoaMethod.Cnm
            && options.View is null
            && manifold is not CalibratedManifold
            && array.View.Contains(view.CenterDeg);
        ScanGrid reach = ScanGrid.For(array, reachesFurther ? array.View : view);
        var setup = new EstimatorSetup(method, manifold, model, ScanGrid.For(array, view), reach)
        {
            Explains = options.Explain,
            ReportsElevation = options.Elevation,
        };
        return setup with { Sphere = ElevationScan.GridOf(setup) };
    }

    /// <summary>What the likelihood expects of scenes like some conditions.</summary>
    public Expectations Expecting(Conditions conditions) =>
        new(Array, conditions)
        {
            Sphere = Sphere,
            IsAlwaysElevated = Sphere is not null && (ReportsElevation || conditions.Elevation is not null),
        };

    public void CheckSources(int sources) => SourceCount.Check(sources, Array.Sensors, MaxSources);

    /// <summary>The same for some of the sensors. A network or a uniform line needs them all, and gives way.</summary>
    public EstimatorSetup Keeping(int[] sensors)
    {
        DoaMethod method = Method;
        if (Method == DoaMethod.Cnm || (Method.IsLearned() && !Signals.IsToldByCovariance))
            method = Signals.WithoutNetwork;
        else if (Method.IsLearned() || Method.NeedsNominalArray())
            method = DoaMethod.Mle;
        var manifold = new SubarrayManifold(Manifold, sensors);
        bool tellsElevation = manifold.Array.TellsElevation;
        if (ReportsElevation && !tellsElevation)
        {
            throw new CnmInputException(
                "The channels that work lie on one line, which cannot tell elevation. Check the receiver."
            );
        }

        return new EstimatorSetup(method, manifold, null, Reach, Reach)
        {
            Explains = Explains,
            ReportsElevation = ReportsElevation,
            Sphere = tellsElevation ? Sphere : null,
        };
    }

    private static CnmModel? ShippedModelFor(SensorArray array, DoaMethod? method)
    {
        bool wantsModel = method is null || method.Value.IsCnm();
        return wantsModel && array.Equals(Scenario.Named(DefaultModel).Array) ? CnmModel.Shipped(DefaultModel) : null;
    }
}

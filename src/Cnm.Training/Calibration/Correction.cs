using Cnm.Geometry;

namespace Cnm.Training.Calibration;

/// <summary>What is fitted to the captures, from the simplest to the most flexible.</summary>
internal enum Correction
{
    /// <summary>The nominal array.</summary>
    None,

    /// <summary>Its size and how it is turned. Sources above a flat array's plane make it look smaller too.</summary>
    Geometry,

    /// <summary>One complex gain for each channel.</summary>
    Gains,

    /// <summary>Both.</summary>
    GainsAndGeometry,

    /// <summary>For each channel, a gain that is a spline: in the bearing, or on the sphere.</summary>
    Spline,
}

/// <summary>How a spline on the sphere was smoothed.</summary>
/// <param name="Stiffness">Its stiffness.</param>
/// <param name="PriorPower">The share of the response that the geometry left for it to explain.</param>
internal sealed record Smoothing(double Stiffness, double PriorPower);

/// <summary>A fitted response.</summary>
internal sealed record Candidate(Correction Correction, CalibratedManifold Manifold)
{
    // A spline's stiffness falls by a decade every three passes, from a straight line to one that follows every label.
    private const int SplinePasses = 24;
    private const double FirstLogStiffness = 6;
    private const double PassesPerDecade = 3;

    // On the sphere it falls by a decade every two passes, from gains that hardly vary to those of a quiet chamber.
    private const int SpherePasses = 14;
    private const double FirstLogStiffnessOnSphere = 1.5;
    private const double PassesPerDecadeOnSphere = 2;

    // A geometry that leaves more than this unexplained would only put a ripple of its own into the gains.
    private const double MaxUnexplainedByGeometry = 0.6;

    public Smoothing? Smoothing { get; private init; }

    /// <summary>
    /// Its rung on the ladder from the simplest. Neither gains nor geometry is simpler than the other.
    /// </summary>
    public int Flexibility =>
        Correction switch
        {
            Correction.None => 0,
            Correction.Geometry or Correction.Gains => 1,
            Correction.GainsAndGeometry => 2,
            _ => 3,
        };

    /// <summary>
    /// Fits every correction in the plane as it is reached, in an order that is the same for any placements.
    /// </summary>
    public static IEnumerable<Candidate> FitEach(
        SensorArray array,
        AngleRange field,
        IEnumerable<Placement> placements,
        bool includesSplines
    )
    {
        Sighting[] sightings = [.. placements.SelectMany(placement => placement.Sightings)];
        var rigid = new RigidFit(array, sightings);
        yield return new Candidate(Correction.None, rigid.Fit(fitsGains: false, fitsGeometry: false));
        yield return new Candidate(Correction.Geometry, rigid.Fit(fitsGains: false, fitsGeometry: true));
        yield return new Candidate(Correction.Gains, rigid.Fit(fitsGains: true, fitsGeometry: false));
        yield return new Candidate(Correction.GainsAndGeometry, rigid.Fit(fitsGains: true, fitsGeometry: true));

        if (!includesSplines)
            yield break;

        var spline = new GainSpline(array, MeasuredField.WithMargin(field), sightings);
        for (int pass = 0; pass < SplinePasses; pass++)
        {
            double stiffness = Math.Pow(10, FirstLogStiffness - (pass / PassesPerDecade));
            yield return new Candidate(Correction.Spline, spline.Refit(stiffness));
        }
    }

    /// <summary>The same over the sphere.</summary>
    public static IEnumerable<Candidate> FitEachOnSphere(
        SensorArray array,
        IEnumerable<Placement> placements,
        bool includesSplines
    )
    {
        Sighting[] sightings = [.. placements.SelectMany(placement => placement.Sightings)];
        var poses = new PoseFit(array, sightings);
        yield return Rigid(Correction.None, poses.Fit(fitsGains: false, fitsGeometry: false));
        yield return Rigid(Correction.Geometry, poses.Fit(fitsGains: false, fitsGeometry: true));
        yield return Rigid(Correction.Gains, poses.Fit(fitsGains: true, fitsGeometry: false));
        PosedArray posed = poses.Fit(fitsGains: true, fitsGeometry: true);
        yield return Rigid(Correction.GainsAndGeometry, posed);

        if (!includesSplines)
            yield break;

        bool isGeometryOfUse = posed.Unexplained < MaxUnexplainedByGeometry;
        var gains = new HarmonicGains(array, isGeometryOfUse ? posed : poses.WithoutGeometry(), sightings);
        for (int pass = 0; pass < SpherePasses; pass++)
        {
            double stiffness = Math.Pow(10, FirstLogStiffnessOnSphere - (pass / PassesPerDecadeOnSphere));
            yield return new Candidate(Correction.Spline, gains.Refit(stiffness))
            {
                Smoothing = new Smoothing(stiffness, posed.Unexplained),
            };
        }

        Candidate Rigid(Correction correction, PosedArray fitted) =>
            new(correction, HarmonicGains.Constant(array, fitted));
    }
}

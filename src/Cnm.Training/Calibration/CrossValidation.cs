using Cnm.Geometry;

namespace Cnm.Training.Calibration;

/// <summary>Every candidate correction, fitted once without each fold. A candidate goes by its index.</summary>
internal sealed class CrossValidation
{
    /// <summary>The candidate that corrects nothing.</summary>
    public const int Nominal = 0;

    // With fewer placements than this, a spline that wins has more likely followed their echoes than the array.
    private const int FewestForSplines = 8;

    private readonly Dictionary<int, List<Candidate>> withoutFold = [];
    private readonly AngleRange measured;

    /// <param name="array">The nominal array.</param>
    /// <param name="kept">The placements to fit on.</param>
    /// <param name="folds">Every fold, those that no kept placement is in too.</param>
    /// <param name="cancellation">Stops the work.</param>
    public CrossValidation(SensorArray array, Placement[] kept, IEnumerable<int> folds, CancellationToken cancellation)
    {
        Array = array;
        Placements = kept;
        bool isOverSphere = kept.Any(placement => placement.Captures[0].HasElevations);
        measured = isOverSphere ? MeasuredField.OnSphere(array, kept) : MeasuredField.Of(array, kept);
        if (isOverSphere)
            ElevationsDeg = MeasuredElevations.Of(array, [.. kept.SelectMany(placement => placement.Sightings)]);

        foreach (int fold in folds)
        {
            withoutFold[fold] = [];
            foreach (Candidate candidate in FitEach(kept.Where(other => other.Fold != fold)))
            {
                cancellation.ThrowIfCancellationRequested();
                withoutFold[fold].Add(candidate);
            }
        }
    }

    public SensorArray Array { get; }

    public Placement[] Placements { get; }

    /// <summary>The elevations at which sources are expected, or null for a fit in the plane.</summary>
    public Interval? ElevationsDeg { get; }

    public bool IsOverSphere => ElevationsDeg is not null;

    /// <summary>The bearings at which a candidate can be trusted.</summary>
    public AngleRange FieldOf(int candidate)
    {
        bool isSpline = withoutFold.Values.First()[candidate].Correction == Correction.Spline;
        return isSpline ? measured : MeasuredField.ForRigid(Array, measured);
    }

    /// <summary>Those bearings and the scan's margin.</summary>
    public AngleRange ScanOf(int candidate) => new Conditions { FieldOfView = FieldOf(candidate) }.ScanView(Array);

    /// <summary>A candidate as it was fitted without a fold.</summary>
    public CalibratedManifold Without(int fold, int candidate) => withoutFold[fold][candidate].Manifold;

    public Candidate FitOnAll(int candidate) => FitEach(Placements).ElementAt(candidate);

    /// <summary>The weighted mean of what a candidate leaves unexplained in the held-out sightings.</summary>
    public double MeanUnexplained(int candidate) =>
        WeightedMean((placement, sighting) => sighting.Unexplained(Without(placement.Fold, candidate)));

    /// <summary>The part of that which is noise.</summary>
    public double MeanNoise() => WeightedMean((_, sighting) => sighting.Variance / sighting.NoiseShare);

    /// <summary>
    /// Climbs from the simplest correction to the most flexible, and takes each that earns its place.
    /// </summary>
    public int Choose()
    {
        List<Candidate> candidates = withoutFold.Values.First();
        IEnumerable<int> indices = Enumerable.Range(0, candidates.Count);
        int chosen = Nominal;
        foreach (IGrouping<int, int> rung in indices.GroupBy(index => candidates[index].Flexibility))
        {
            int challenger = rung.MinBy(candidate => Losses(candidate).Average());
            if (PairedTest.Beats(Losses(challenger), Losses(chosen)))
                chosen = challenger;
        }

        return chosen;
    }

    private IEnumerable<Candidate> FitEach(IEnumerable<Placement> placements)
    {
        bool includesSplines = Placements.Length >= FewestForSplines;
        return IsOverSphere
            ? Candidate.FitEachOnSphere(Array, placements, includesSplines)
            : Candidate.FitEach(Array, measured, placements, includesSplines);
    }

    // The root makes it a distance, like the error in a bearing, which one bad placement cannot dominate.
    private double[] Losses(int candidate) => System.Array.ConvertAll(Placements, placement =>
        {
            CalibratedManifold manifold = Without(placement.Fold, candidate);
            double distance = placement.Sightings.Average(sighting => Math.Sqrt(sighting.Unexplained(manifold)));
            return placement.Weight * distance;
        });

    private double WeightedMean(Func<Placement, Sighting, double> value)
    {
        double sum = Placements.Sum(p => p.Weight * p.Sightings.Average(sighting => value(p, sighting)));
        return sum / Placements.Sum(placement => placement.Weight);
    }
}

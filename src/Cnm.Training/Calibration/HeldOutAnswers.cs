using Cnm.Classical;
using Cnm.Estimation;
using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Signals;

namespace Cnm.Training.Calibration;

/// <summary>A method's answers, placement by placement.</summary>
internal sealed record HeldOutAnswers(IReadOnlyList<Answer[]> ByPlacement)
{
    /// <summary>Further repeats of the placements would take time and tell no more.</summary>
    public const int EnoughCaptures = 200;

    /// <summary>Each placement's mean RMSPE: on the sphere, if the labels have elevations.</summary>
    public double[] ErrorsDeg => [.. ByPlacement.Select(answers => answers.Average(answer => answer.RmspeDeg))];

    /// <summary>The mean RMSPE of the bearings alone.</summary>
    public double BearingErrorDeg => ByPlacement.Average(answers => answers.Average(answer => answer.BearingRmspeDeg));

    /// <summary>Every placement counts the same, however many captures it has.</summary>
    public IEnumerable<(Answer Answer, double Weight)> Weighted =>
        ByPlacement.SelectMany(answers => answers.Select(answer => (answer, 1.0 / answers.Length / ByPlacement.Count)));

    /// <summary>Maximum likelihood, which for one source is a beamformer.</summary>
    public static HeldOutAnswers Plain(
        IReadOnlyList<Placement> placements,
        CrossValidation validation,
        int candidate,
        CancellationToken cancellation
    )
    {
        AngleRange field = validation.FieldOf(candidate);
        AngleRange scan = validation.ScanOf(candidate);
        if (!validation.IsOverSphere)
            return Of(placements, validation, candidate, InPlane, EnoughCaptures, cancellation);

        var sphere = SphereGrid.For(validation.Array, Sky.Of(validation.Array, scan));
        return Of(
            placements,
            validation,
            candidate,
            (fitted, _) => new NarrowbandMle(fitted, sphere),
            EnoughCaptures,
            cancellation
        );

        IDirectionFinder InPlane(CalibratedManifold manifold, int _) => FieldFirstFinder.Plain(manifold, field, scan);
    }

    /// <summary>The <see cref="EchoBeamformer"/>, for placements of one source.</summary>
    public static HeldOutAnswers AmongEchoes(CrossValidation validation, int candidate, CancellationToken cancellation)
    {
        Placement[] lone = [.. validation.Placements.Where(placement => placement.Sightings.Length == 1)];
        Sky sky = Sky.Of(validation.Array, validation.ScanOf(candidate));
        return Of(lone, validation, candidate, Create, EnoughCaptures, cancellation);

        IDirectionFinder Create(CalibratedManifold manifold, int fold)
        {
            ComplexMatrix echoes = EchoCovariance.Of(manifold, lone.Where(placement => placement.Fold != fold));
            return new EchoBeamformer(manifold, echoes, sky, validation.ElevationsDeg!.Value);
        }
    }

    /// <summary>The answers of a finder that is made for each fold, from the response without that fold.</summary>
    public static HeldOutAnswers Of(
        IReadOnlyList<Placement> placements,
        CrossValidation validation,
        int candidate,
        Func<CalibratedManifold, int, IDirectionFinder> createFinder,
        int enoughCaptures,
        CancellationToken cancellation
    )
    {
        var answers = new Answer[placements.Count][];
        int repeats = Math.Max(enoughCaptures / Math.Max(placements.Count, 1), 1);
        foreach (IGrouping<int, int> fold in Enumerable.Range(0, placements.Count).GroupBy(i => placements[i].Fold))
        {
            CalibratedManifold manifold = validation.Without(fold.Key, candidate);
            IDirectionFinder finder = createFinder(manifold, fold.Key);
            var cleaned = new CleanedScenes(manifold, validation.IsOverSphere);
            var fit = new PlaneWaveFit(manifold);
            foreach (int i in fold)
            {
                cancellation.ThrowIfCancellationRequested();
                IEnumerable<CalibrationCapture> captures = EvenlyChosen(placements[i].Captures, repeats);
                answers[i] = [.. captures.Select(capture => AnswerTo(capture, finder, fit, cleaned))];
            }
        }

        return new HeldOutAnswers(answers);
    }

    /// <summary>The placements of one source.</summary>
    public HeldOutAnswers Lone() => new([.. ByPlacement.Where(IsLone)]);

    /// <summary>These answers, with others in place of those for the placements of one source.</summary>
    public HeldOutAnswers WithLone(HeldOutAnswers lone)
    {
        var others = new Queue<Answer[]>(lone.ByPlacement);
        List<Answer[]> merged = [];
        foreach (Answer[] own in ByPlacement)
            merged.Add(IsLone(own) ? others.Dequeue() : own);
        return new HeldOutAnswers(merged);
    }

    private static bool IsLone(Answer[] answers) => answers[0].Sources.Length == 1;

    private static IEnumerable<CalibrationCapture> EvenlyChosen(IReadOnlyList<CalibrationCapture> captures, int most)
    {
        int count = Math.Min(captures.Count, most);
        return Enumerable.Range(0, count).Select(i => captures[(int)((long)i * captures.Count / count)]);
    }

    private static Answer AnswerTo(
        CalibrationCapture capture,
        IDirectionFinder finder,
        PlaneWaveFit fit,
        CleanedScenes cleaned
    )
    {
        Observation scene = cleaned.Observe(capture.Scene);
        SceneStatistics statistics = scene.Statistics;
        FoundSource[] labels = Array.ConvertAll(capture.Labels, FoundSource.At);
        var found = new FoundSource[labels.Length];
        DoaWarnings warnings = finder.Find(scene, found);
        FoundSource.Sort(found);
        FoundSource.Align(found, labels);

        var sources = new AnsweredSource[labels.Length];
        for (int d = 0; d < sources.Length; d++)
        {
            FoundSource source = found[d];
            DegreesPerError sensitivity = (finder as EchoBeamformer)?.Sensitivity
                ?? fit.DegreesPerErrorAt(source.Direction);
            if (sources.Length == 1)
            {
                double noise = PlaneWaveFit.NoiseError(statistics);
                source = source with { StdDeg = noise * sensitivity.Bearing };
                source = source with { ElevationStdDeg = noise * sensitivity.Elevation };
            }

            sources[d] = Compare(source, labels[d], sensitivity, capture.HasElevations);
        }

        return new Answer(sources, fit.Misfit(statistics, found), warnings);
    }

    private static AnsweredSource Compare(
        FoundSource source,
        FoundSource label,
        DegreesPerError sensitivity,
        bool hasElevation
    )
    {
        var bearing = new AnsweredAngle(label.AngleDeg, source.OffsetFrom(label), source.StdDeg, sensitivity.Bearing);
        double riseDeg = source.ElevationDeg - label.ElevationDeg;
        var elevation = new AnsweredAngle(label.ElevationDeg, riseDeg, source.ElevationStdDeg, sensitivity.Elevation);
        return new AnsweredSource(
            bearing,
            hasElevation ? elevation : null,
            source.Direction.AngleToDeg(label.Direction)
        );
    }
}

using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Training.Calibration;

/// <summary>The nominal array in another pose, with a gain for each channel.</summary>
/// <param name="Positions">The sensors' places.</param>
/// <param name="Gains">Their gains, with a mean power of one.</param>
/// <param name="Unexplained">The mean J that they leave, as a share of what gains chosen at random leave.</param>
internal sealed record PosedArray(SensorPosition[] Positions, Complex[] Gains, double Unexplained);

/// <summary>
/// What <see cref="RigidFit"/> is in the plane, over the sphere: the nominal array scaled, and turned about any axis,
/// with one gain for each channel.
/// </summary>
internal sealed class PoseFit
{
    // The search starts from a grid. Sound that goes round a rigid body makes an array look up to half as large again.
    private const float MinScale = 0.4f;
    private const float MaxScale = 2;
    private const float ScaleStep = 0.1f;
    private const int Turns = 24;
    private const float TurnStep = MathF.Tau / Turns;

    // It then halves its steps this often, to a hundredth of a degree.
    private const int Halvings = 11;

    // Four parameters need no more sightings than these, to choose a start and to settle.
    private const int SightingsForStart = 48;
    private const int SightingsForPose = 192;

    // A ring of labels can hardly tell an array from its mirror image. So its axes are taken to be exchanged or
    // reversed only if no turn explains it, and that lowers the cost by more than chance would.
    private const double MaxUnexplainedByTurn = 0.3;
    private const double ExchangedCostRatio = 0.7;

    private readonly Sighting[] sightings;
    private readonly Vector3[] directions;
    private readonly Vector3[] offsets;
    private readonly Vector3 centroid;
    private readonly Vector3[] axes;
    private readonly ConstantGains gains;
    private readonly ComplexMatrix warps;
    private readonly SensorArray array;

    public PoseFit(SensorArray array, Sighting[] sightings)
    {
        this.array = array;
        this.sightings = sightings;
        directions = Array.ConvertAll(sightings, sighting => ToSingle(sighting.Label.UnitVector()));
        Vector3[] positions = [.. array.Positions.Select(position => ToSingle(SpaceVector.Of(position)))];
        centroid = positions.Aggregate(Vector3.Add) / positions.Length;
        offsets = Array.ConvertAll(positions, position => position - centroid);
        gains = new ConstantGains(sightings);
        warps = new ComplexMatrix(array.Sensors, sightings.Length);

        // From one ring, the tilt of a flat array is almost a slope of phase across it, which its gains already hold.
        bool showsTilt = !array.IsFlat || !MeasuredElevations.AreOneRing(sightings);
        axes = showsTilt ? [Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ] : [Vector3.UnitZ];
    }

    private double[] PlainWeights => Array.ConvertAll(sightings, sighting => sighting.Weight);

    public PosedArray Fit(bool fitsGains, bool fitsGeometry)
    {
        Pose pose = Pose.Nominal;
        if (fitsGeometry)
        {
            Pose start = Thinned(SightingsForStart).BestStart(fitsGains);
            pose = Thinned(SightingsForPose).Settle(start, fitsGains);
        }

        return InPose(pose, fitsGains);
    }

    /// <summary>All sensors at the centroid, for an array of whose geometry nothing can be believed.</summary>
    public PosedArray WithoutGeometry() => InPose(Pose.Nominal with { Scale = 0 }, fitsGains: true);

    private static Vector3 ToSingle(SpaceVector vector) => new((float)vector.X, (float)vector.Y, (float)vector.Z);

    private static IEnumerable<Matrix4x4> ExchangesOfAxes()
    {
        Vector3[] units = [Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ];
        Vector3[] signed = [.. units, .. units.Select(Vector3.Negate)];
        foreach (Vector3 x in signed)
        {
            foreach (Vector3 y in signed.Where(y => Vector3.Dot(x, y) == 0))
            {
                Vector3 z = Vector3.Cross(x, y);
                yield return FromAxes(x, y, z);
                yield return FromAxes(x, y, -z);
            }
        }

        static Matrix4x4 FromAxes(Vector3 x, Vector3 y, Vector3 z) =>
            Matrix4x4.Create(new Vector4(x, 0), new Vector4(y, 0), new Vector4(z, 0), Vector4.UnitW);
    }

    // An even choice from a list that runs ring by ring takes some of each.
    private PoseFit Thinned(int most)
    {
        int count = Math.Min(sightings.Length, most);
        IEnumerable<int> chosen = Enumerable.Range(0, count).Select(i => (int)((long)i * sightings.Length / count));
        return new PoseFit(array, [.. chosen.Select(i => sightings[i])]);
    }

    private Pose BestStart(bool fitsGains)
    {
        double[] weights = PlainWeights;
        Trial turned = BestOf(Enumerable.Range(0, Turns).Select(turn => Matrix4x4.CreateRotationZ(turn * TurnStep)));
        if (Unexplained(turned.Fit) < MaxUnexplainedByTurn)
            return turned.Pose;

        Trial exchanged = BestOf(ExchangesOfAxes());
        return exchanged.Fit.Cost < ExchangedCostRatio * turned.Fit.Cost ? exchanged.Pose : turned.Pose;

        Trial BestOf(IEnumerable<Matrix4x4> orientations)
        {
            int scales = (int)MathF.Round((MaxScale - MinScale) / ScaleStep) + 1;
            return orientations
                .SelectMany(_ => Enumerable.Range(0, scales), (turn, i) => new Pose(MinScale + (i * ScaleStep), turn))
                .Select(pose => Try(pose, fitsGains, weights))
                .MinBy(trial => trial.Fit.Cost)!;
        }
    }

    // A compass search, once with the sightings' own weights and once with those that discount the worst.
    private Pose Settle(Pose start, bool fitsGains)
    {
        Trial first = Descend(start, fitsGains, PlainWeights);
        double[] weights = Sighting.RobustWeights(sightings, first.Fit.Misfits, ConstantGains.OutlierRatio);
        return Descend(first.Pose, fitsGains, weights).Pose;
    }

    private Trial Descend(Pose start, bool fitsGains, double[] weights)
    {
        Trial best = Try(start, fitsGains, weights);
        int halvings = 1;
        while (halvings <= Halvings)
        {
            IEnumerable<Pose> neighbours = best.Pose.Neighbours(MathF.ScaleB(1, -halvings), axes);
            Trial next = neighbours.Select(pose => Try(pose, fitsGains, weights)).MinBy(trial => trial.Fit.Cost)!;
            if (next.Fit.Cost < best.Fit.Cost)
                best = next;
            else
                halvings++;
        }

        return best;
    }

    private PosedArray InPose(Pose pose, bool fitsGains)
    {
        GainFit fit = Try(pose, fitsGains, PlainWeights).Fit;
        for (int round = 0; round < ConstantGains.Reweightings; round++)
            fit = gains.Fit(
                warps,
                fitsGains,
                Sighting.RobustWeights(sightings, fit.Misfits, ConstantGains.OutlierRatio)
            );

        IEnumerable<Vector3> places = offsets.Select(offset => centroid + pose.Move(offset));
        double rms = Math.Sqrt(fit.Gains.Average(gain => gain.Power()));
        return new PosedArray(
            [.. places.Select(place => new SensorPosition(place.X, place.Y, place.Z))],
            Array.ConvertAll(fit.Gains, gain => gain / rms),
            Unexplained(fit)
        );
    }

    private double Unexplained(GainFit fit) => sightings.Select((s, i) => fit.Misfits[i] / s.NoiseShare).Average();

    private Trial Try(Pose pose, bool fitsGains, double[] weights)
    {
        for (int m = 0; m < offsets.Length; m++)
        {
            Vector3 shift = pose.Move(offsets[m]) - offsets[m];
            for (int i = 0; i < directions.Length; i++)
                warps[m, i] = ComplexMath.Phasor(Math.Tau * Vector3.Dot(shift, directions[i]));
        }

        return new Trial(pose, gains.Fit(warps, fitsGains, weights));
    }

    private readonly record struct Pose(float Scale, Matrix4x4 Orientation)
    {
        public static Pose Nominal => new(Scale: 1, Matrix4x4.Identity);

        public Vector3 Move(Vector3 offset) => Scale * Vector3.Transform(offset, Orientation);

        /// <summary>The poses that lie some share of the grid's step away.</summary>
        public IEnumerable<Pose> Neighbours(float share, Vector3[] axes)
        {
            foreach (float change in new[] { share, -share })
            {
                yield return new Pose(Math.Clamp(Scale + (change * ScaleStep), MinScale, MaxScale), Orientation);
                foreach (Vector3 axis in axes)
                    yield return new Pose(Scale, Orientation * Matrix4x4.CreateFromAxisAngle(axis, change * TurnStep));
            }
        }
    }

    private sealed record Trial(Pose Pose, GainFit Fit);
}

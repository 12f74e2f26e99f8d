using Cnm.Sweeps.Storage;

namespace Cnm.Sweeps.Work;

/// <summary>Some scenes of one point, scored with some methods.</summary>
/// <param name="Release">See <see cref="Releases"/>.</param>
/// <param name="Array">The array's nominal geometry.</param>
/// <param name="Conditions">What is simulated, or what the captures are like.</param>
/// <param name="Seed">With an index, names a simulated scene.</param>
/// <param name="Methods">The methods, which all use the same model or none.</param>
/// <param name="First">The index of the first scene.</param>
/// <param name="Count">The number of scenes.</param>
/// <param name="ModelKey">The key of the model or the ONNX network.</param>
/// <param name="Captures">The key of the block that holds the scenes, or null to simulate them.</param>
internal sealed record ShardUnit(
    string Release,
    SensorArray Array,
    Conditions Conditions,
    long Seed,
    IReadOnlyList<SweepMethod> Methods,
    int First,
    int Count,
    string? ModelKey = null,
    string? Captures = null
) : WorkUnit
{
    // Costs are given for the paper's scenes. They decide the shards' sizes and so their keys: a change to a figure
    // that a release has used loses that release's finished work.
    private const double PaperSensors = 8;
    private const double PaperSnapshots = 200;

    // How many times as long a method takes over the sphere.
    private const double SphereFactor = 4;

    // A shard has the least size times the largest power of two that keeps it within the target.
    private const int LeastScenes = 125;
    private const int MaxDoublings = 9;
    private const double TargetSeconds = 1.4;

    public override double Seconds
    {
        get
        {
            double size = Math.Pow(Array.Sensors / PaperSensors, 2);
            double paperSimulation = IsOfdm ? 60 : 15;
            double simulation = paperSimulation * size * Conditions.Snapshots.Middle / PaperSnapshots;
            double estimation = size * Methods.Sum(MicrosecondsOf) * (IsOnSphere ? SphereFactor : 1);
            return 1e-6 * Count * (simulation + estimation);
        }
    }

    public override string Description =>
        $"scenes {First} to {First + Count - 1} of {string.Join(", ", Methods.Select(method => method.Name))}";

    /// <summary>Whether elevations are estimated too, and errors are angles on the sphere.</summary>
    public bool IsOnSphere => Conditions.Elevation is not null;

    protected override string Folder => StoreKeys.Shards;

    private bool IsOfdm => Conditions.Carrier is not null;

    /// <summary>Cuts this into shards of about a second each.</summary>
    public IEnumerable<ShardUnit> Split()
    {
        double secondsPerScene = (this with { Count = 1 }).Seconds;
        int doublings = (int)Math.Log2(TargetSeconds / (LeastScenes * secondsPerScene));
        int size = LeastScenes << Math.Clamp(doublings, 0, MaxDoublings);
        for (int done = 0; done < Count; done += size)
            yield return this with
            {
                First = First + done,
                Count = Math.Min(size, Count - done),
            };
    }

    private int MicrosecondsOf(SweepMethod method) =>
        method.Estimator switch
        {
            null when method == SweepMethod.Crb => 100,
            DoaMethod.Bartlett or DoaMethod.Mvdr or DoaMethod.Music => 10,
            DoaMethod.RootMusic or DoaMethod.SsMusic or DoaMethod.Esprit or DoaMethod.CnmGuide => 10,
            DoaMethod.Mle or DoaMethod.CnmMusic or DoaMethod.CnmMvdr or DoaMethod.CnmGuidedPeaks => 100,
            DoaMethod.DaMusic or DoaMethod.GridCnn or DoaMethod.RangeMusic or DoaMethod.CarrierMusic => 300,
            DoaMethod.Cnm when IsOfdm => 4000,
            DoaMethod.Cnm when Release == Releases.First => 300,

            // The likelihood takes this long on hard scenes, and a tenth of it on easy ones.
            DoaMethod.Cnm or DoaMethod.Likelihood => 2500,
            DoaMethod.WidebandMle => 2000,

            // A shard that is too short costs little, and one that is too long leaves silos idle.
            _ => 1000,
        };
}

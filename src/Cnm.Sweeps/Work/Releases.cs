namespace Cnm.Sweeps.Work;

/// <summary>Which release's scores may stand for which. It enters every shard's key.</summary>
internal static class Releases
{
    public const string First = "0.1.0";

    public static string Current { get; } = typeof(CnmModel).Assembly.GetName().Version!.ToString(3);

    /// <summary>
    /// The release under which a shard of these methods is stored. Published methods answer as they did in the first
    /// release, and a network as its file says, so their shards are reused for ever. Any other method may improve, and
    /// is computed again by each release.
    /// </summary>
    public static string Of(IEnumerable<SweepMethod> methods, string running) =>
        methods.All(IsFixedByItsDefinition) ? First : running;

    private static bool IsFixedByItsDefinition(SweepMethod method) =>
        method == SweepMethod.Crb
        || method.IsOnnx
        || method.Estimator
            is DoaMethod.Bartlett
                or DoaMethod.Mvdr
                or DoaMethod.Music
                or DoaMethod.RootMusic
                or DoaMethod.SsMusic
                or DoaMethod.Esprit
                or DoaMethod.Mle
                or DoaMethod.WidebandMle
                or DoaMethod.RangeMusic
                or DoaMethod.CarrierMusic
                or DoaMethod.CnmMusic
                or DoaMethod.CnmMvdr
                or DoaMethod.DaMusic
                or DoaMethod.GridCnn;
}

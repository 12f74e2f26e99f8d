namespace Cnm.Signals;

/// <summary>
/// How many threads may share the work on one large scene. It is one unless the calling thread has allowed more, so
/// sweeps and servers, which give each core scenes of its own, never crowd the cores. No result depends on it.
/// </summary>
internal static class SceneThreads
{
    [ThreadStatic]
    private static int helpers;

    public static int Allowed => helpers + 1;

    /// <summary>Lets this thread's scenes use so many threads, until the result is disposed.</summary>
    public static Scope Allow(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        var scope = new Scope(helpers);
        helpers = threads - 1;
        return scope;
    }

    /// <summary>It cannot outlive an <c>await</c>, after which the code may be on another thread.</summary>
    public readonly ref struct Scope(int earlierHelpers) : IDisposable
    {
        public void Dispose() => helpers = earlierHelpers;
    }
}

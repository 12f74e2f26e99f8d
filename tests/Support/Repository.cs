namespace Cnm.Testing;

/// <summary>Finds files of the checkout, and the reference material that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    /// <summary>A path under <c>../shared</c>. Skips the calling test, visibly, where it is absent.</summary>
    public static string Shared(string relative)
    {
        string path = PathOf(Path.Combine("..", "shared", relative));
        Skip.IfNot(Path.Exists(path), $"../shared/{relative} is not on this machine.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Cnm.Distributed.sln")))
            folder = folder.Parent;
        return folder.FullName;
    }
}

namespace Cnm.Sweeps;

/// <summary>Gives a folder's store to one embedded silo at a time. The system frees it when that process dies.</summary>
internal static class FolderLock
{
    /// <summary>Null if another process holds it.</summary>
    public static FileStream? TryTake(FolderStore store)
    {
        Directory.CreateDirectory(store.Root);
        try
        {
            return new(Path.Combine(store.Root, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException)
        {
            return null;
        }
    }
}

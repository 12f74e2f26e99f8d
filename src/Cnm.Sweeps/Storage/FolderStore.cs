namespace Cnm.Sweeps;

/// <summary>The embedded silo's store: a file for each key.</summary>
internal sealed class FolderStore(string outputFolder) : IStore
{
    public string Root { get; } = Path.Combine(outputFolder, "state");

    public async Task<byte[]?> ReadAsync(string key) =>
        File.Exists(PathOf(key)) ? await File.ReadAllBytesAsync(PathOf(key)) : null;

    public Task WriteAsync(string key, byte[] value, bool replace = true)
    {
        if (replace || !File.Exists(PathOf(key)))
            AtomicFile.Write(PathOf(key), value);
        return Task.CompletedTask;
    }

    public Task<bool> ExistsAsync(string key) => Task.FromResult(File.Exists(PathOf(key)));

    public Task DeleteAsync(string key)
    {
        if (File.Exists(PathOf(key)))
            File.Delete(PathOf(key));
        return Task.CompletedTask;
    }

    private string PathOf(string key) => Path.Combine(Root, key);
}

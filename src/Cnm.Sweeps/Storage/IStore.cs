namespace Cnm.Sweeps;

/// <summary>Durable bytes by key: sweeps, models, checkpoints and shards. A write is whole or absent.</summary>
internal interface IStore
{
    Task<byte[]?> ReadAsync(string key);

    /// <summary>Without <paramref name="replace"/> the first write wins, so that everyone sees one result of a unit.</summary>
    Task WriteAsync(string key, byte[] value, bool replace = true);

    Task<bool> ExistsAsync(string key);

    Task DeleteAsync(string key);
}

using StackExchange.Redis;

namespace Cnm.Sweeps;

/// <summary>A cluster's store: a Redis string for each key.</summary>
internal sealed class RedisStore(IConnectionMultiplexer connection) : IStore
{
    private readonly IDatabase redis = connection.GetDatabase();

    public async Task<byte[]?> ReadAsync(string key) => await redis.StringGetAsync(Prefixed(key));

    public Task WriteAsync(string key, byte[] value, bool replace = true) =>
        redis.StringSetAsync(Prefixed(key), value, null, replace ? When.Always : When.NotExists);

    public Task<bool> ExistsAsync(string key) => redis.KeyExistsAsync(Prefixed(key));

    public Task DeleteAsync(string key) => redis.KeyDeleteAsync(Prefixed(key));

    private static RedisKey Prefixed(string key) => $"cnm/store/{key}";
}

using System.Security.Cryptography;
using System.Text.Json;
using Cnm.Networks;

namespace Cnm.Sweeps.Work;

/// <summary>How sweep state is written, and how settings become keys.</summary>
internal static class SweepJson
{
    /// <summary>
    /// The version of the state that is written. Each only adds to the one before, version 3 elevations, but an
    /// earlier release would overlook the additions and compute something else.
    /// </summary>
    public const int FormatVersion = 3;

    // A key is the hash of a unit's JSON in version 1, for ever, so that stored results are found again. A setting
    // that is added later must be left out of that JSON wherever it is not in use.
    private const int KeyVersion = 1;
    private const int HashBytes = 16;

    private static readonly JsonSerializerOptions Options = new(ModelJson.ForAnyType())
    {
        IgnoreReadOnlyProperties = true,
    };

    public static byte[] Write<T>(T value) =>
        JsonSerializer.SerializeToUtf8Bytes(new Envelope<T>(FormatVersion, value), Options);

    /// <exception cref="CnmInputException">The state is damaged, or comes from a later release.</exception>
    public static T Read<T>(byte[] bytes)
    {
        try
        {
            using var document = JsonDocument.Parse(bytes);
            int version = document.RootElement.GetProperty("version").GetInt32();
            if (version is < 1 or > FormatVersion)
                throw new CnmInputException(
                    $"The sweep's state has format version {version}, and this release reads 1 to {FormatVersion}. "
                        + "Upgrade Cnm."
                );

            return document.Deserialize<Envelope<T>>(Options)!.Content;
        }
        catch (Exception e) when (e is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            throw new CnmInputException(
                "The sweep's state is damaged. Run its plan again, which keeps all finished work.",
                e
            );
        }
    }

    public static string HashOfSettings<T>(T settings) =>
        Hash(JsonSerializer.SerializeToUtf8Bytes(new Envelope<T>(KeyVersion, settings), Options));

    public static string Hash(ReadOnlySpan<byte> bytes) =>
        Convert.ToHexStringLower(SHA256.HashData(bytes).AsSpan(0, HashBytes));

    private sealed record Envelope<T>(int Version, T Content);
}

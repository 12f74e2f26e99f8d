using Microsoft.Extensions.Logging;

namespace Cnm.Server;

/// <summary>The server's settings.</summary>
internal sealed record ServerOptions
{
    public const string DefaultUrls = "http://127.0.0.1:5080";

    /// <summary>Null serves <c>general</c>, and on any other array that array's default method.</summary>
    public string? Model { get; init; }

    /// <summary>Whether answers have elevations unless a request says otherwise.</summary>
    public bool Elevation { get; init; }

    public string Urls { get; init; } = DefaultUrls;

    public string? ApiKey { get; init; }

    public bool TrustedNetwork { get; init; }

    public int MaxBodyBytes { get; init; } = 32 << 20;

    /// <summary>Requests being received, waiting or computed. One more gets 429.</summary>
    public int MaxRequests { get; init; } = 128;

    public int Threads { get; init; } = Environment.ProcessorCount;

    public Action<ILoggingBuilder>? Logging { get; init; }

    /// <summary>A record's own text would show the key.</summary>
    public override string ToString() => $"A server on {Urls}";
}

using Microsoft.Extensions.Logging;

namespace Cnm.Serving;

/// <summary>The server's settings. It is a class, so that printing it shows no key.</summary>
internal sealed class ServerOptions
{
    public const string DefaultUrls = "http://127.0.0.1:5080";

    /// <summary>Null serves <c>general</c>, and a classical method on the arrays that it does not cover.</summary>
    public string? Model { get; init; }

    public string Urls { get; init; } = DefaultUrls;

    public string? ApiKey { get; init; }

    public bool TrustedNetwork { get; init; }

    public int MaxBodyBytes { get; init; } = 32 << 20;

    /// <summary>Requests being received, waiting or computed. One more gets 429.</summary>
    public int MaxRequests { get; init; } = 128;

    public int Threads { get; init; } = Environment.ProcessorCount;

    public Action<ILoggingBuilder>? Logging { get; init; }
}

namespace Cnm.IO.Streaming;

/// <summary>Where Heimdall's IQ server listens.</summary>
internal sealed record KrakenAddress(string Host, int Port)
{
    private const string Prefix = "kraken:";
    private const int DefaultPort = 5000;

    public static bool IsMeant(string source) => source.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase);

    public static KrakenAddress Parse(string source)
    {
        bool isUri = Uri.TryCreate(source, UriKind.Absolute, out Uri? uri);
        if (!isUri || uri is not { IdnHost.Length: > 0, Port: not 0, UserInfo: "", PathAndQuery: "/" or "" })
            throw new CnmInputException(
                $"'{source}' is no receiver's address. Write kraken://HOST or kraken://HOST:PORT."
            );
        return new KrakenAddress(uri.IdnHost, uri.IsDefaultPort ? DefaultPort : uri.Port);
    }

    public override string ToString() => $"{Host}:{Port}";
}

using System.CommandLine;
using Cnm.Cli.Options;

namespace Cnm.Cli.Tracking;

/// <summary>The flags of the live page.</summary>
internal sealed class PageFlags
{
    private const string DefaultUrl = "http://127.0.0.1:5081";

    private readonly Option<bool> page = new("--page")
    {
        Description = "Also shows the tracks on a live page: a compass, and the bearings over time.",
    };

    private readonly Option<string?> urls = CommonOptions.Text(
        "--urls",
        "URL",
        $"Where the page is served, which implies --page. Default: {DefaultUrl}."
    );

    private readonly Option<string?> apiKey = CommonOptions.Text(
        "--api-key",
        "KEY",
        "What the page's visitors must enter. CNM_API_KEY keeps it out of process lists."
    );

    private readonly Option<bool> trusted = new("--trusted-network")
    {
        Description = "Allows the page on an address other than loopback without a key.",
    };

    public PageFlags(Command command) => command.AddAll(page, urls, apiKey, trusted);

    /// <summary>Starts the page; null if none is asked for.</summary>
    public async Task<LivePageHost?> StartAsync(ParseResult line, CancellationToken cancellation)
    {
        string addresses = (line.GetValue(urls) ?? "").Trim(';', ' ');
        if (!line.GetValue(page) && line.GetValue(urls) is null)
            return null;

        string? key = line.GetValue(apiKey) ?? Environment.GetEnvironmentVariable("CNM_API_KEY");
        var host = new LivePageHost(addresses.Length > 0 ? addresses : DefaultUrl, key, line.GetValue(trusted));
        await host.StartAsync(cancellation);
        return host;
    }
}

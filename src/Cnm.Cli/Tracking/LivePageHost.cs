using System.Net.Sockets;
using Cnm.Cli.Output;
using Cnm.Server;
using Cnm.Server.Live;
using Microsoft.AspNetCore.Builder;

namespace Cnm.Cli.Tracking;

/// <summary>The server of the live page. A run without one never loads the web framework.</summary>
internal sealed class LivePageHost : IAsyncDisposable
{
    private readonly TrackHistory history = new();
    private readonly WebApplication app;

    public LivePageHost(string urls, string? apiKey, bool isNetworkTrusted)
    {
        var options = new ServerOptions
        {
            Urls = urls,
            ApiKey = apiKey,
            TrustedNetwork = isNetworkTrusted,
            Logging = logging => MessageLogger.AddTo(logging, verbose: false),
        };
        app = LivePage.Build(options, history);
    }

    public async Task StartAsync(CancellationToken cancellation)
    {
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception e) when (e is IOException or SocketException or InvalidOperationException)
        {
            throw new CnmInputException(
                $"The page cannot be served. {e.Message} Choose another address with --urls.",
                e
            );
        }

        Messages.Progress($"The live page is at {string.Join(", ", app.Urls)}");
    }

    public void Show(TrackedWindow window) => history.Add(window);

    /// <summary>Keeps showing a source that has ended, until the command is stopped.</summary>
    public Task OutlastSourceAsync(CancellationToken cancellation)
    {
        history.End();
        Messages.Progress("The source has ended. The page stays until Ctrl+C.");
        return Task.Delay(Timeout.Infinite, cancellation);
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();
}

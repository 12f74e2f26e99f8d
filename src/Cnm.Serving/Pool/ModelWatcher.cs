using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Cnm.Serving;

/// <summary>Polls a model file for as long as the application runs.</summary>
internal sealed partial class ModelWatcher(PollingModelLoader loader, ILogger<ModelWatcher> log) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(250));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                if (!loader.Poll())
                    continue;
                ServingMetrics.Reloads.Add(1, new KeyValuePair<string, object?>("outcome", "loaded"));
                LogLoaded(loader.Source, loader.Current.Sha256);
            }
            catch (CnmInputException e)
            {
                ServingMetrics.Reloads.Add(1, new KeyValuePair<string, object?>("outcome", "refused"));
                LogRefused(e.Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "Serving the new {Source}, SHA-256 {Digest}.")]
    private partial void LogLoaded(string source, string digest);

    [LoggerMessage(LogLevel.Warning, "The old model goes on serving. {Cause}")]
    private partial void LogRefused(string cause);
}

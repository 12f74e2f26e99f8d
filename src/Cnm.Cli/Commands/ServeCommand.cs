using System.CommandLine;
using System.Net.Sockets;
using Cnm.Cli.Options;
using Cnm.Cli.Output;
using Cnm.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;

namespace Cnm.Cli.Commands;

internal sealed class ServeCommand : CnmCommand
{
    // A body is held in one array, which doubles as it grows and cannot reach 2 GiB.
    private const int MaxBodyMebibytes = 1024;

    private readonly Option<string?> model = CommonOptions.Text(
        "--model",
        "FILE|NAME",
        "A .cnm file or an ML.NET zip, which is reloaded when it changes, or a shipped model. Default: general."
    );
    private readonly Option<string?> urls = CommonOptions.Text(
        "--urls",
        "URL",
        $"Where to listen; several apart by semicolons. Default: {ServerOptions.DefaultUrls}."
    );
    private readonly Option<string?> apiKey = CommonOptions.Text(
        "--api-key",
        "KEY",
        "What clients must send. CNM_API_KEY keeps it out of process lists."
    );
    private readonly Option<bool> trusted = new("--trusted-network")
    {
        Description = "Allows an address other than loopback without a key.",
    };
    private readonly Option<int?> maxBody = CommonOptions.Positive<int>(
        "--max-body",
        "MIB",
        $"The largest request, up to {MaxBodyMebibytes}. Default: 32."
    );
    private readonly Option<int?> maxRequests = CommonOptions.Positive<int>(
        "--max-requests",
        "N",
        "Requests in progress before others get 429. Default: 128."
    );

    private readonly ElevationFlag elevation;

    public ServeCommand()
        : base(
            "serve",
            "Serves a model over HTTP, with a page to try it on.",
            "cnm serve --model array.cnm --urls http://127.0.0.1:5080"
        )
    {
        this.AddAll(model, urls, apiKey, trusted, maxBody, maxRequests);
        elevation = new ElevationFlag(this, "Answers have elevations too, unless a request says elevation=false.");
    }

    protected override async Task<int> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        await using WebApplication app = CnmServer.Build(ReadOptions(line));
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception e) when (e is IOException or SocketException or InvalidOperationException)
        {
            throw new CnmInputException($"{e.Message} Choose another address with --urls.", e);
        }

        Messages.Progress($"Listening on {string.Join(", ", app.Urls)}");
        await app.WaitForShutdownAsync(cancellation);
        return Runner.Done;
    }

    private ServerOptions ReadOptions(ParseResult line)
    {
        var defaults = new ServerOptions();
        string addresses = (line.GetValue(urls) ?? "").Trim(';', ' ');
        int? bodyMebibytes = line.GetValue(maxBody);
        return new ServerOptions
        {
            Model = line.GetValue(model),
            Elevation = elevation.IsGiven(line),
            Urls = addresses.Length > 0 ? addresses : defaults.Urls,
            ApiKey = line.GetValue(apiKey) ?? Environment.GetEnvironmentVariable("CNM_API_KEY"),
            TrustedNetwork = line.GetValue(trusted),
            MaxBodyBytes = bodyMebibytes is null
                ? defaults.MaxBodyBytes
                : Math.Min(bodyMebibytes.Value, MaxBodyMebibytes) << 20,
            MaxRequests = line.GetValue(maxRequests) ?? defaults.MaxRequests,
            Threads = line.ThreadCount(),
            Logging = logging => MessageLogger.AddTo(logging, line.GetValue(CommonOptions.Verbose)),
        };
    }
}

using Cnm.Server.Estimating;
using Cnm.Server.Guards;
using Cnm.Server.Scheduling;
using Cnm.Serving;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace Cnm.Server;

/// <summary>The application behind <c>cnm serve</c>.</summary>
internal static class CnmServer
{
    public static WebApplication Build(ServerOptions options)
    {
        string[] urls = ListenAddresses.Checked(options);

        // The default model is for a line, so there only requests that bring an array of their own can have elevations.
        bool addsElevation = options.Elevation && options.Model is not null;

        // No settings file or ASPNETCORE_ variable is read, so nothing can open an address behind that check.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = options.MaxBodyBytes)
            .UseUrls(urls);
        options.Logging?.Invoke(builder.Logging);
        builder
            .Services.AddRouting()
            .AddProblemDetails()
            .AddOpenApi(ApiDocument.Configure)
            .AddSingleton(options)
            .AddSingleton(_ => new JobScheduler(options.Threads))
            .AddSingleton<RequestLimit>()
            .AddSingleton<ServedModel>()
            .AddSingleton<EstimateEndpoint>()
            .AddSingleton<SimulateEndpoint>()
            .AddSceneRowPool(options.Model ?? "general", addsElevation);
        AddMetrics(builder);

        WebApplication app = builder.Build();
        app.UseStatusCodePages();
        app.UseMiddleware<ProblemReporter>();
        app.UseMiddleware<ApiKeyGuard>();
        Routes.Map(app);
        app.Services.GetRequiredService<ServedModel>().WarmUp();
        return app;
    }

    private static void AddMetrics(WebApplicationBuilder builder)
    {
        Dictionary<string, string?> settings = Environment
            .GetEnvironmentVariables()
            .Keys.OfType<string>()
            .Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal))
            .ToDictionary(name => name, Environment.GetEnvironmentVariable);
        builder.Configuration.AddInMemoryCollection(settings);
        bool hasCollector = !string.IsNullOrEmpty(builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]);

        builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("cnm-serve"))
            .WithMetrics(metrics =>
            {
                metrics.AddMeter(ServingMetrics.Name, "Microsoft.AspNetCore.Hosting", "System.Runtime");
                metrics.AddPrometheusExporter();
                if (hasCollector)
                    metrics.AddOtlpExporter();
            });
    }
}

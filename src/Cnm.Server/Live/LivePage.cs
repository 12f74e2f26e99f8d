using System.Buffers;
using Cnm.IO;
using Cnm.Server.Guards;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Cnm.Server.Live;

/// <summary>The application behind <c>cnm track --page</c>: the page, and the rows that it polls.</summary>
internal static class LivePage
{
    private const string Policy =
        "default-src 'none'; connect-src 'self'; img-src data:; frame-ancestors 'none'; "
        + "script-src 'unsafe-inline'; style-src 'unsafe-inline'";

    public static WebApplication Build(ServerOptions options, TrackHistory history)
    {
        string[] urls = ListenAddresses.Checked(options);
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls(urls);
        options.Logging?.Invoke(builder.Logging);
        builder.Services.AddRouting().AddProblemDetails().AddSingleton(options);

        WebApplication app = builder.Build();
        app.UseMiddleware<ProblemReporter>();
        app.UseMiddleware<ApiKeyGuard>();
        app.MapGet("/", Page);
        app.MapGet("/v1/tracks", (HttpResponse response, long? after) => Rows(response, history, after ?? -1));
        return app;
    }

    private static IResult Page(HttpResponse response)
    {
        response.Headers.ContentSecurityPolicy = Policy;
        return Results.Stream(
            typeof(LivePage).Assembly.GetManifestResourceStream("live.html")!,
            "text/html; charset=utf-8"
        );
    }

    private static IResult Rows(HttpResponse response, TrackHistory history, long after)
    {
        var json = new ArrayBufferWriter<byte>();
        JsonRow.Write(json, history.After(after));
        response.Headers.CacheControl = "no-store";
        return Results.Bytes(json.WrittenMemory, "application/json");
    }
}

using System.Text.Json;
using Cnm.Networks;
using Cnm.Server.Estimating;
using Cnm.Server.Guards;
using Cnm.Serving.Pool;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Hosting;

namespace Cnm.Server;

/// <summary>Every route of the server.</summary>
internal static class Routes
{
    private const string PagePolicy =
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; connect-src 'self'; "
        + "img-src data:; frame-ancestors 'none'";

    private static readonly JsonSerializerOptions Json = ModelJson.ForAnyType();

    public static void Map(WebApplication app)
    {
        app.MapPost("/v1/estimate", Estimate)
            .WithName(ApiDocument.Estimate)
            .WithSummary("Finds the directions in a capture, and answers with a JSON object a line for each scene.")
            .Produces<ApiDocument.SceneAnswer>()
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status413PayloadTooLarge)
            .ProducesProblem(StatusCodes.Status429TooManyRequests);
        app.MapGet("/v1/simulate", Simulate)
            .WithName(ApiDocument.Simulate)
            .WithSummary("Simulates an .npy capture. Its angles are in the headers X-Angles-Deg and X-Elevations-Deg.")
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status429TooManyRequests);
        app.MapGet("/v1/model", Describe).WithSummary("Describes the model that is serving.");
        app.MapGet("/healthz", () => "ok").WithSummary("Answers while the process lives.");
        app.MapGet("/readyz", Readiness).WithSummary("Answers 200 while a model is serving, and 503 during shutdown.");
        app.MapGet("/", Page).ExcludeFromDescription();
        app.MapOpenApi();
        app.MapPrometheusScrapingEndpoint();
    }

    private static Task Estimate(HttpContext context, RequestLimit limit, EstimateEndpoint endpoint) =>
        limit.RunAsync(context, endpoint.AnswerAsync);

    private static Task Simulate(HttpContext context, RequestLimit limit, SimulateEndpoint endpoint) =>
        limit.RunAsync(context, endpoint.AnswerAsync);

    private static IResult Describe([FromServices] PollingModelLoader loader, [FromServices] ServedModel served)
    {
        LoadedModel model = loader.Current;
        DoaEstimator estimator = model.Directions.Estimator;
        var description = new
        {
            Name = Path.GetFileName(loader.Source),
            model.Sha256,
            model.LoadedAt,
            Method = estimator.Method.Name(),
            estimator.Array,
            estimator.Array.Sensors,
            estimator.Array.TellsElevation,
            Elevation = served.GivesElevation,
            Model = estimator.Model?.Info,
        };
        return Results.Json(description, Json);
    }

    private static IResult Readiness(IHostApplicationLifetime lifetime) =>
        lifetime.ApplicationStopping.IsCancellationRequested
            ? Results.StatusCode(StatusCodes.Status503ServiceUnavailable)
            : Results.Text("ready");

    private static IResult Page(HttpResponse response)
    {
        response.Headers.ContentSecurityPolicy = PagePolicy;
        Stream page = typeof(Routes).Assembly.GetManifestResourceStream("index.html")!;
        return Results.Stream(page, "text/html; charset=utf-8");
    }
}

using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Cnm.Server.Estimating;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Cnm.Server;

/// <summary>What the OpenAPI document cannot read from the routes whose endpoints parse their own requests.</summary>
internal static class ApiDocument
{
    public const string Estimate = "estimate";
    public const string Simulate = "simulate";

    public static void Configure(OpenApiOptions options)
    {
        options.AddDocumentTransformer((document, _, _) => DescribeAsync(document));
        options.AddOperationTransformer((operation, _, _) => DescribeAsync(operation));
    }

    private static Task DescribeAsync(OpenApiDocument document)
    {
        document.Info = new OpenApiInfo
        {
            Title = "Cnm",
            Version = "1",
            Description = "Directions of arrival from array captures.",
        };
        return Task.CompletedTask;
    }

    private static Task DescribeAsync(OpenApiOperation operation)
    {
        if (operation.OperationId == Estimate)
        {
            operation.Parameters = [.. EstimateQuery.Parameters.Select(Parameter)];
            operation.RequestBody = EstimateBody();
        }
        else if (operation.OperationId == Simulate)
        {
            operation.Parameters = [.. SimulateEndpoint.Parameters.Select(Parameter)];
        }

        return Task.CompletedTask;
    }

    private static OpenApiParameter Parameter(KeyValuePair<string, string> nameAndDescription) =>
        new()
        {
            Name = nameAndDescription.Key,
            In = ParameterLocation.Query,
            Description = nameAndDescription.Value,
            Schema = new OpenApiSchema { Type = JsonSchemaType.String },
        };

    private static OpenApiRequestBody EstimateBody()
    {
        var file = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" };
        var json = new OpenApiSchema { Type = JsonSchemaType.Object };
        var form = new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            Required = new HashSet<string> { Upload.CapturePart },
            Properties = new Dictionary<string, IOpenApiSchema>
            {
                [Upload.CapturePart] = file,
                [Upload.ReferencePart] = file,
                [Upload.PositionsPart] = file,
            },
        };
        return new OpenApiRequestBody
        {
            Required = true,
            Description =
                "A capture file of any supported format, or JSON: "
                + """{"real": [[…]], "imag": [[…]]} with a row for each sensor. """
                + "A form can add a reference capture, and the array as a CSV of positions.",
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/octet-stream"] = new OpenApiMediaType { Schema = file },
                ["application/json"] = new OpenApiMediaType { Schema = json },
                ["multipart/form-data"] = new OpenApiMediaType { Schema = form },
            },
        };
    }

    /// <summary>The shape of <see cref="IO.EstimateRow"/>.</summary>
    internal sealed record SceneAnswer(
        string File,
        long Scene,
        string Method,
        [property: JsonPropertyName("angles_deg")] double[] AnglesDeg,
        string[] Warnings,
        [property: JsonPropertyName("time_s")] double? TimeS = null,
        [property: JsonPropertyName("std_deg")] double[]? StdDeg = null,
        [property: JsonPropertyName("elevations_deg")] double[]? ElevationsDeg = null,
        [property: JsonPropertyName("elevation_std_deg")] double[]? ElevationStdDeg = null,
        double[]? Ranges = null,
        double[]? Carriers = null,
        JsonObject? Explanation = null
    );
}

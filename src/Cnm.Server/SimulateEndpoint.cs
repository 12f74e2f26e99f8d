using System.Runtime.InteropServices;
using System.Text.Json;
using Cnm.Geometry;
using Cnm.IO;
using Cnm.Server.Estimating;
using Cnm.Server.Scheduling;
using Cnm.Serving.Pool;
using Cnm.Simulation;
using Microsoft.AspNetCore.Http;

namespace Cnm.Server;

/// <summary><c>GET /v1/simulate</c>: one scene, just as it was asked for, or none.</summary>
internal sealed class SimulateEndpoint(PollingModelLoader loader, JobScheduler scheduler, ServerOptions options)
{
    private const int BytesPerSample = 2 * sizeof(float);
    private const int NpyHeaderBytes = 128;

    public static IReadOnlyDictionary<string, string> Parameters { get; } =
        new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase)
        {
            ["scenario"] = "The scenario's name. Default: imperfections.",
            ["value"] = "The value of the condition that the scenario varies. Default: 1.",
            ["seed"] = "Chooses the scene. Default: 1.",
            ["array"] = "Another array than the model's, in wavelengths, such as ura:4x4.",
            ["elevation"] = "The band of the sources' elevations, MIN:MAX in degrees. Default: the x-y plane.",
        };

    public async Task AnswerAsync(HttpContext context)
    {
        var query = new Query(context.Request.Query, Parameters);
        DoaEstimator estimator = loader.Current.Directions.Estimator;
        SensorArray? other = query.Text("array") is { } spec ? SensorArray.Parse(spec) : null;
        if (other?.Sensors > EstimateJob.MaxSensors)
            throw new CnmInputException(
                $"The server takes {EstimateJob.MaxSensors} sensors. Use cnm simulate for more."
            );

        IManifold manifold = other is null ? estimator.Setup.Manifold : new NominalManifold(other);
        AngleRange? field = other is null ? estimator.Model?.Info.Training.FieldOfView : null;
        Conditions conditions = ConditionsOf(query, manifold.Array, field);
        var job = new Job(manifold, conditions, query.Whole("seed") ?? 1);
        await scheduler.RunAsync(job, context.RequestAborted);

        context.Response.Headers["X-Angles-Deg"] = JsonSerializer.Serialize(
            job.Sources.Select(source => source.BearingDeg)
        );
        if (conditions.Elevation is not null)
            context.Response.Headers["X-Elevations-Deg"] = JsonSerializer.Serialize(
                job.Sources.Select(source => source.ElevationDeg)
            );
        await Results.Bytes(job.File, "application/octet-stream").ExecuteAsync(context);
    }

    private Conditions ConditionsOf(Query query, SensorArray array, AngleRange? field)
    {
        var scenario = Scenario.Named(query.Text("scenario") ?? "imperfections", array);
        Conditions conditions = scenario.At(query.Real("value") ?? 1) with
        {
            FieldOfView = field,
            Elevation = query.Parsed("elevation", Interval.Parse),
        };
        conditions.Validate(array);

        // Whatever is delivered can be sent back to be estimated.
        int mostSnapshots = (options.MaxBodyBytes - NpyHeaderBytes) / (array.Sensors * BytesPerSample);
        if (conditions.Snapshots.Max > mostSnapshots)
            throw new CnmInputException(
                $"The server delivers at most {mostSnapshots} snapshots of this array, not {conditions.Snapshots.Max}. "
                    + "Ask for fewer, or use cnm simulate."
            );
        return conditions;
    }

    private sealed class Job(IManifold manifold, Conditions conditions, long seed) : IJob
    {
        public bool IsDone { get; private set; }

        public bool NextStepIsShort => SmallWork.IsScene(manifold.Array.Sensors, (long)conditions.Snapshots.Max);

        public ReadOnlyMemory<byte> File { get; private set; }

        public Direction[] Sources { get; private set; } = [];

        public void Step()
        {
            var generator = new SceneGenerator(manifold, conditions, seed);
            generator.Generate(0);

            ReadOnlySpan<byte> samples = MemoryMarshal.AsBytes(generator.Samples);
            using var file = new MemoryStream(NpyHeaderBytes + samples.Length);
            Npy.WriteHeader(file, "<c8", manifold.Array.Sensors, generator.Truth.Snapshots);
            file.Write(samples);
            File = file.GetBuffer().AsMemory(0, (int)file.Length);
            Sources = Array.ConvertAll(generator.Truth.Sources.ToArray(), source => source.Direction);
            IsDone = true;
        }
    }
}

using System.Buffers;
using Cnm.Estimation;
using Cnm.IO;
using Cnm.Server.Scheduling;
using Cnm.Serving;

namespace Cnm.Server.Estimating;

/// <summary>Turns a request's body into its answer. Each step estimates one scene, and reads the next.</summary>
internal sealed class EstimateJob(Upload upload, EstimateQuery query, ServedModel served, ServerOptions options)
    : IJob,
        IDisposable
{
    // The answer is held in memory, so that a bad scene can still set the status.
    private const int MaxScenes = 10_000;

    // How many times the largest body a compressed capture may unpack to.
    private const int MaxExpansion = 8;

    // An eigendecomposition grows with the cube of this, and no scene may hold a core for minutes.
    public const int MaxSensors = 256;

    private const string Unexplained =
        "There is no explanation. Only cnm and likelihood give one, for the narrowband sources that they fit.";

    private readonly ArrayBufferWriter<byte> answer = new();
    private bool isTakenForSmall = upload.Bytes <= SmallWork.Bytes;
    private RequestInput? input;
    private IEnumerator<Snapshots>? scenes;
    private Snapshots? nextScene;
    private RequestEstimator? estimator;

    public bool IsDone { get; private set; }

    public bool NextStepIsShort
    {
        get
        {
            if (nextScene is null)
                return isTakenForSmall;

            // A window that was cut to a band is short, but the next one must be read and filtered whole.
            int snapshots = Math.Max(nextScene.Count, query.Reading.Window ?? 0);
            return SmallWork.IsScene(nextScene.Sensors, snapshots);
        }
    }

    public int ScenesAnswered { get; private set; }

    /// <summary>A line of JSON for each scene.</summary>
    public ReadOnlyMemory<byte> Answer => answer.WrittenMemory;

    public void Step()
    {
        if (nextScene is not null)
            Estimate(nextScene);

        nextScene = null;
        try
        {
            scenes ??= Open();
            IsDone = !scenes.MoveNext();
            nextScene = IsDone ? null : scenes.Current;
        }
        catch (CnmInputException) when (isTakenForSmall)
        {
            // A small body may hold a large capture. The next step opens it as one, or meets the same fault.
            isTakenForSmall = false;
            Close();
        }
    }

    public void Dispose() => Close();

    private static (string Name, object? Value)[] SpectrumRow(MethodSpectrum spectrum) =>
        [("method", spectrum.Method.Name()), ("angles_deg", spectrum.AnglesDeg), ("db", spectrum.Decibels)];

    // A map has tens of thousands of values, and no eye tells hundredths of a decibel apart.
    private static (string Name, object? Value)[] SkyRow(SkyMap sky)
    {
        double[][] rounded = Array.ConvertAll(sky.Decibels, row => Array.ConvertAll(row, db => Math.Round(db, 1)));
        return [("angles_deg", sky.BearingsDeg), ("elevations_deg", sky.ElevationsDeg), ("db", rounded)];
    }

    private IEnumerator<Snapshots> Open()
    {
        SensorArray? servedArray = served.WasChosen ? served.Current.Directions.Estimator.Array : null;
        InputLimits limits = isTakenForSmall
            ? new InputLimits(SmallWork.Sensors, SmallWork.Bytes)
            : new InputLimits(MaxSensors, (long)MaxExpansion * options.MaxBodyBytes);
        input = RequestInput.Open(upload, query, servedArray, limits);
        return input.Capture.Scenes.Skip(ScenesAnswered).GetEnumerator();
    }

    private void Close()
    {
        scenes?.Dispose();
        scenes = null;
        input?.Capture.Dispose();
        input = null;
    }

    private void Estimate(Snapshots scene)
    {
        int index = ScenesAnswered;
        if (index == MaxScenes)
            throw new CnmInputException(
                $"The capture has more than {MaxScenes} scenes. Send it in parts, or use a longer window."
            );

        estimator ??= new RequestEstimator(served, query, input!);
        string? place = index == 0 ? null : $"Scene {index}";
        DoaEstimate estimate = Formats.Guard(place, () => estimator.Estimate(scene));
        if (query.Explain && estimate.Explanation is null)
            estimate = estimate with { Warnings = [.. estimate.Warnings, Unexplained] };
        ServingMetrics.CountScene(warned: estimate.Warnings.Count > 0);

        Capture capture = input!.Capture;
        double? seconds = (long)index * capture.Options.Window / capture.SampleRateHz;
        (string Name, object? Value)[] row = EstimateRow.Of(query.File, index, seconds, estimate, capture.Warnings);
        if (query.WantsSpectra && index == 0)
        {
            SceneSpectra spectra = estimator.Spectra(scene, estimate.AnglesDeg.Count);
            row = [.. row, ("spectra", spectra.OverBearing.Select(SpectrumRow).ToArray())];
            if (spectra.Sky is { } sky)
                row = [.. row, ("sky", SkyRow(sky))];
        }

        JsonRow.Write(answer, row);
        ScenesAnswered++;
    }
}

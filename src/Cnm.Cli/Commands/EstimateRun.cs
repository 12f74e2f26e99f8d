using Cnm.Cli.Output;
using Cnm.Estimation;
using Cnm.IO;
using Cnm.Signals;

namespace Cnm.Cli.Commands;

/// <summary>What is asked of every scene. With no number of sources, the rule counts them.</summary>
internal sealed record EstimateRequest(EstimatorOptions Options, ArrayDescription? Array, int? Sources, CountRule Rule);

/// <summary>
/// Estimates file after file and prints each scene. A bad file or scene is reported, and stops no other.
/// </summary>
internal sealed class EstimateRun(EstimateRequest request, ResultWriter writer, int threads, EstimatePlot? plot)
{
    // A batch is enough work to share among threads, and no more than a few megabytes.
    private const int BatchSamples = 1 << 19;
    private const int BatchScenes = 64;

    private const int RepeatsShown = 3;

    private readonly Dictionary<string, int> repeats = [];
    private readonly HashSet<DoaMethod> unexplained = [];
    private CaptureEstimator? estimator;
    private bool failed;

    public void Process(string path, Func<Capture> open, CancellationToken cancellation)
    {
        try
        {
            using Capture capture = open();
            if (estimator?.Suits(capture) != true)
                estimator = new CaptureEstimator(capture, request.Options, request.Array);
            foreach (string warning in capture.Warnings)
                Messages.Warning($"{path}: {warning}");

            long first = 0;
            foreach (List<Job> batch in Batches(Jobs(capture, estimator), cancellation))
            {
                Estimate(path, capture, batch, first);
                first += batch.Count;
            }
        }
        catch (CnmInputException e)
        {
            failed = true;
            Messages.Error(e.Message.Contains(path, StringComparison.Ordinal) ? e.Message : $"{path}: {e.Message}");
        }
    }

    /// <summary>Draws the plot, and gives the exit status.</summary>
    public int Finish()
    {
        writer.Flush();
        foreach ((string message, int count) in repeats.Where(entry => entry.Value > RepeatsShown))
            Messages.Warning($"{count - RepeatsShown} more scenes: {message}");
        plot?.Save();
        return failed ? Runner.BadInput : Runner.Done;
    }

    private static IEnumerable<List<Job>> Batches(IEnumerable<Job> jobs, CancellationToken cancellation)
    {
        var batch = new List<Job>();
        long samples = 0;
        foreach (Job job in jobs)
        {
            cancellation.ThrowIfCancellationRequested();
            batch.Add(job);
            samples += job.Samples;
            if (batch.Count < BatchScenes && samples < BatchSamples)
                continue;

            yield return batch;
            batch.Clear();

            // Large windows would otherwise pile up as garbage, many at a time.
            if (samples > 2 * BatchSamples)
                GC.Collect();
            samples = 0;
        }

        yield return batch;
    }

    private IEnumerable<Job> Jobs(Capture capture, CaptureEstimator suited)
    {
        if (!suited.IsWideband || capture.Options.Window is not null)
            return capture.Scenes.Select(Whole);

        // Such a job reads the file itself, so it fills a batch and runs alone.
        return capture.ScenesInBlocks(Math.Max(BatchSamples / capture.Sensors, suited.ShortestBlock)).Select(InBlocks);

        Job Whole(Snapshots scene) =>
            new(
                scene.Samples.Length,
                () => suited.Estimate(scene, request.Sources, request.Rule),
                count => suited.Spectra(scene, count)
            );

        Job InBlocks(IEnumerable<Snapshots> blocks) =>
            new(
                BatchSamples,
                () => suited.EstimateAudio(blocks, request.Sources),
                _ => suited.AudioPicture(blocks),
                ReadsTheFile: true
            );
    }

    private void Estimate(string path, Capture capture, List<Job> batch, long first)
    {
        var outcomes = new Outcome[batch.Count];
        if (batch.Count == 1)
        {
            // One large scene has the cores to itself.
            using (SceneThreads.Allow(threads))
                outcomes[0] = batch[0].Run();
        }
        else
        {
            Parallel.For(0, batch.Count, new ParallelOptions { MaxDegreeOfParallelism = threads }, i =>
                outcomes[i] = batch[i].Run()
            );
        }

        for (int i = 0; i < batch.Count; i++)
        {
            long scene = first + i;
            string place = batch.Count == 1 && first == 0 ? path : $"{path}, scene {scene}";
            if (outcomes[i].Estimate is not { } estimate)
            {
                failed = true;
                Report(Messages.Error, place, outcomes[i].Error!);
                continue;
            }

            foreach (string warning in estimate.Warnings)
                Report(Messages.Warning, place, warning);
            if (request.Options.Explain && estimate.Explanation is null)
                SayUnexplained(estimate.Method);

            double? seconds = scene * capture.Options.Window / capture.SampleRateHz;
            EstimatorOptions asked = request.Options;
            writer.Write(
                EstimateRow.Of(path, scene, seconds, estimate, capture.Warnings, asked.Explain, asked.Elevation)
            );
            plot?.Add(Path.GetFileName(path), estimate, seconds, batch[i].Spectra, batch[i].ReadsTheFile);
        }
    }

    private void SayUnexplained(DoaMethod method)
    {
        if (!unexplained.Add(method))
            return;
        Messages.Warning(
            $"The method {method.Name()} gave no explanation. "
                + "Only cnm and likelihood give one, for the narrowband sources that they fit."
        );
    }

    private void Report(Action<string> print, string place, string message)
    {
        repeats[message] = repeats.GetValueOrDefault(message) + 1;
        if (repeats[message] <= RepeatsShown)
            print($"{place}: {message}");
    }

    private readonly record struct Outcome(DoaEstimate? Estimate, string? Error);

    /// <summary>The work for one scene.</summary>
    private sealed record Job(
        long Samples,
        Func<DoaEstimate> Estimate,
        Func<int, SceneSpectra> Spectra,
        bool ReadsTheFile = false
    )
    {
        public Outcome Run()
        {
            try
            {
                return new Outcome(Estimate(), Error: null);
            }
            catch (CnmInputException e)
            {
                return new Outcome(Estimate: null, e.Message);
            }
        }
    }
}

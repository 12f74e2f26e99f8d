using Cnm.Cli.Output;
using Cnm.IO;
using Cnm.IO.Separating;

namespace Cnm.Cli.Commands;

/// <summary>Prints a row for each separated scene, and each distinct warning or error once.</summary>
internal sealed class SeparationPrinter(string path, Capture capture, ResultWriter writer, bool elevation)
{
    private readonly Dictionary<string, int> occurrences = [];

    public bool HasFailures { get; private set; }

    public void Print(SeparatedScene scene)
    {
        if (scene.Index == 0)
        {
            foreach (string warning in capture.Warnings)
                Messages.Warning($"{path}: {warning}");
        }

        if (scene.Estimate is not { } estimate)
        {
            HasFailures = true;
            Say(Messages.Error, scene.Index, scene.Error!);
            return;
        }

        foreach (string warning in estimate.Warnings)
            Say(Messages.Warning, scene.Index, warning);

        double? seconds = scene.Index * capture.Options.Window / capture.SampleRateHz;
        writer.Write(EstimateRow.Of(path, scene.Index, seconds, estimate, capture.Warnings, elevation: elevation));
    }

    public void Finish()
    {
        writer.Flush();
        foreach ((string message, int count) in occurrences.Where(entry => entry.Value > 1))
            Messages.Warning($"{count - 1} more scenes: {message}");
    }

    private void Say(Action<string> print, long scene, string message)
    {
        occurrences[message] = occurrences.GetValueOrDefault(message) + 1;
        if (occurrences[message] == 1)
            print($"{path}, scene {scene}: {message}");
    }
}

using System.Globalization;
using System.Numerics;
using Cnm.IO;

namespace Cnm.Sweeps.Plans;

/// <summary>
/// Says which labelled scenes belong together, and so must never be on both sides of a fit. By default those with the
/// same true angles do.
/// </summary>
/// <param name="setting">The plan's <c>group</c>: a variable with a number for each scene, or <c>file</c>.</param>
internal sealed class SceneGrouping(PlanNode? setting)
{
    private const string ByFile = "file";
    private const string ByAngles = "angles_deg";

    private readonly string name = setting?.Text ?? ByAngles;
    private readonly Queue<double> numbers = [];
    private int capturesOpened;

    private bool IsByFile => name.Equals(ByFile, StringComparison.OrdinalIgnoreCase);

    private bool IsByAngles => name.Equals(ByAngles, StringComparison.OrdinalIgnoreCase);

    /// <summary>Takes note of the capture that the next scenes come from.</summary>
    public void Begin(Capture capture, string path)
    {
        capturesOpened++;
        if (IsByFile || IsByAngles)
            return;

        var variable = capture.Variables.FirstOrDefault(candidate => candidate.Name == name);
        if (variable is null)
        {
            IEnumerable<string> choices = capture
                .Variables.Where(candidate => candidate.Count == capture.Matrices)
                .Select(candidate => candidate.Name)
                .Union([ByAngles, ByFile]);
            throw setting!.Error($"{path} has no variable '{name}'. Group by one of: {string.Join(", ", choices)}.");
        }

        bool hasOneEach = !variable.IsComplex && variable.Count == capture.Matrices;
        Complex[] values = hasOneEach ? variable.ToArray() : [];
        if (!hasOneEach || !values.All(Complex.IsFinite))
            throw setting!.Error(
                $"{path} has {capture.Matrices} scenes, and {variable.Description}. "
                    + "A group is one finite number for each scene."
            );

        numbers.Clear();
        foreach (Complex value in values)
            numbers.Enqueue(value.Real);
    }

    /// <summary>The name of the next scene's group. A number names the same group in every file.</summary>
    public string NextGroup(LabelledScene scene)
    {
        if (IsByFile)
            return Text(capturesOpened);
        if (!IsByAngles)
            return Text(numbers.Dequeue());

        IEnumerable<string> sources = scene.AnglesDeg.Select(
            (angleDeg, d) => $"{Text(angleDeg)}/{Text(scene.ElevationsDeg?[d] ?? 0)}"
        );
        return string.Join(' ', sources.Order(StringComparer.Ordinal));
    }

    // Adding zero turns −0 into 0.
    private static string Text(double number) => (number + 0.0).ToString(CultureInfo.InvariantCulture);
}

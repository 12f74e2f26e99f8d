namespace Cnm.Training;

/// <summary>Where a training run stands.</summary>
/// <param name="Step">The steps taken, those before a resume included.</param>
/// <param name="Fraction">The share of the steps or the time that is used, from 0 to 1.</param>
/// <param name="Loss">The mean loss of the last steps.</param>
/// <param name="ValidationRmspeDeg">
/// The network's latest error on held-out scenes, without the polish; NaN until there is one.
/// </param>
public sealed record TrainingProgress(int Step, double Fraction, double Loss, double ValidationRmspeDeg)
{
    /// <summary>Every validation so far, those before a resume included.</summary>
    internal IReadOnlyList<ValidationPoint> Validations { get; init; } = [];
}

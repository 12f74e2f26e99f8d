namespace Cnm;

/// <summary>Sizes past which input is refused before anything is allocated for it.</summary>
internal static class Limits
{
    public const int Sensors = 1024;

    /// <summary>Complex samples in one scene: 2 GiB in single precision.</summary>
    public const int SamplesPerScene = 1 << 28;

    public const int ModelBytes = 1 << 30;

    public const int ModelHeaderBytes = 1 << 20;
}

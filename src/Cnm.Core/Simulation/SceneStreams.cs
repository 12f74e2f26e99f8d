using Cnm.Kernels;

namespace Cnm.Simulation;

/// <summary>
/// One scene's random streams, one for each thing that is drawn, so that no condition shifts the draws of another.
/// Stored results and checkpoints depend on these numbers.
/// </summary>
internal readonly struct SceneStreams(RandomStream scene)
{
    private const int FirstNoise = 1 << 16;
    private const int FirstSignal = 2 << 16;

    public RandomStream Conditions => scene.Branch(0);

    public RandomStream Angles => scene.Branch(1);

    public RandomStream Sources => scene.Branch(2);

    public RandomStream Imperfections => scene.Branch(3);

    public RandomStream Residuals => scene.Branch(4);

    public RandomStream Gains => scene.Branch(5);

    public RandomStream NoiseLevels => scene.Branch(6);

    public RandomStream Echoes => scene.Branch(7);

    public RandomStream Offsets => scene.Branch(8);

    public RandomStream Impulses => scene.Branch(9);

    public RandomStream EchoElevations => scene.Branch(10);

    public RandomStream Noise(int sensor) => scene.Branch(FirstNoise + sensor);

    /// <summary>The waveform that correlated sources share.</summary>
    public RandomStream CommonSignal(int ray) => OfRay(scene.Branch(FirstSignal), ray);

    public RandomStream Signal(int source, int ray) => OfRay(scene.Branch(FirstSignal + 1 + source), ray);

    private static RandomStream OfRay(RandomStream signal, int ray) => ray == 0 ? signal : signal.Branch(ray);
}

using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Estimation.Checks;

/// <summary>
/// Keeps a classical method's bearings right where the sources lie out of the plane that it scanned. The answer changes
/// only if the plane clearly fails and the same method on the sphere explains the scene.
/// </summary>
internal sealed class OutOfPlaneCheck
{
    // Less of the signals' power than this, left over in the plane, moves no bearing by much.
    private const double LeastShareLeft = 0.005;

    // The elevations also absorb some of an array's errors, but not nine tenths of them.
    private const double LeastImprovement = 10;

    private readonly EstimatorSetup setup;
    private readonly PlaneWaveFit planeWaves;

    private OutOfPlaneCheck(EstimatorSetup setup)
    {
        this.setup = setup;
        planeWaves = new PlaneWaveFit(setup.Manifold);
    }

    private Pipeline OnSphere => field ??= new Pipeline(setup with { ReportsElevation = true });

    public static OutOfPlaneCheck? For(EstimatorSetup setup)
    {
        bool isClassical = !setup.Method.FitsLikelihood() && !setup.Method.IsLearned();
        return isClassical && setup.Sphere is not null && !setup.ReportsElevation ? new OutOfPlaneCheck(setup) : null;
    }

    /// <summary>
    /// Replaces the answer with the sphere's and returns its warnings, or leaves it and returns null.
    /// </summary>
    public DoaWarnings? Mend(Observation scene, Span<FoundSource> found)
    {
        double leftInPlane = planeWaves.Misfit(scene.Statistics, found);
        if (leftInPlane < LeastShareLeft)
            return null;

        Span<FoundSource> elevated = stackalloc FoundSource[found.Length];
        DoaWarnings warnings = OnSphere.Find(scene, elevated);
        if (LeastImprovement * planeWaves.Misfit(scene.Statistics, elevated) > leftInPlane)
            return null;

        elevated.CopyTo(found);
        return warnings;
    }
}
